"""Checks of the solvers' evidence. They read the lists afresh, and share nothing with a solver."""
