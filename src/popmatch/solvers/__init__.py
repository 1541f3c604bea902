"""The solvers. Each takes a `Problem`, and gives a `Matching` or the reason why there is none."""
