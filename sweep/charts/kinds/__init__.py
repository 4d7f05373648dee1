"""Draws each kind of chart. A function fills the axes, and returns the legend's entries."""
