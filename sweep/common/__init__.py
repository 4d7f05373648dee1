"""Provides what every layer needs: errors, limits, text, units, wording and safe files."""
