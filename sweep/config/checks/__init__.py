"""Finds the errors and the doubts in a config that no single value shows."""
