"""Measurements: speed against peers, the fit to openEMS, and the validation tables."""
