"""Holds physical constants."""

C = 299.792458  # mm GHz
PER_C = 1 / C  # a kernel multiplies several times as fast as it divides
ETA0 = 376.730313668  # Ω
MU0 = 1.25663706212e-6  # H/m
EPS0 = 8.8541878128e-12  # F/m
COPPER = 5.8e7  # S/m
