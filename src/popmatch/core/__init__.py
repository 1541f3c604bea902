"""Kernels and flows on bare arrays: no labels, no input or output."""
