"""Defines the functions that `sweep` offers. The command line calls the same ones."""
