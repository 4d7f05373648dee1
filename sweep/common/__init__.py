"""Provides what every layer needs: errors, limits, text, numbers, memory and safe files."""
