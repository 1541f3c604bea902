"""The market as users describe it: labels and exact costs over the arrays of `core`."""
