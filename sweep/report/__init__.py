"""Writes the one-file HTML report of a run."""
