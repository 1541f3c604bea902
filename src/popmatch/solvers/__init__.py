"""The solvers. Each takes a `Problem`, and gives a `Matching` or why there is none."""
