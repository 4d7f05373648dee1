"""Checks and tunes a design in the openEMS field solver."""
