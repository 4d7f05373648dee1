"""Holds the reference solvers' data, the fits to it, and the checks behind docs/validation.md."""
