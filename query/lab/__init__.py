"""Kernels for I/O experiments."""
