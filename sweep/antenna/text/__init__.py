"""Describes one antenna in words: its steps, its problems, and how far to trust it."""
