"""Draws the charts of a result with matplotlib."""
