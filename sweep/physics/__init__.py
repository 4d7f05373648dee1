"""Holds the formulas, as functions of scalars. Lengths are in mm and frequencies in GHz."""
