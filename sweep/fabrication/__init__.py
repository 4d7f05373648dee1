"""Writes a design for other programs and for the workshop, one format to a file."""
