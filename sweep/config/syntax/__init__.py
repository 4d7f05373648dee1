"""Reads and writes YAML text, and keeps the place of each value."""
