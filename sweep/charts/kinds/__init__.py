"""Draws each kind of chart of `sweep.config.schema`, in a module of the kind's name.

Each has `draw(ax, panel)`, which fills the matplotlib axes and returns the legend's entries.
"""
