"""The public functions and their results. Each poses a `Problem`, and has it solved."""
