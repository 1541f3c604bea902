"""A saved project: the input files, how to read them, the edits, and the published list."""
