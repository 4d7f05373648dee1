"""Writes and compiles the loops that compute a reduction without arrays in between."""
