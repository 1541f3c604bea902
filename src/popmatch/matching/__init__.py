"""The polynomial questions: solve, check and decompose."""
