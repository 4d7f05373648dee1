"""Gives a design its line feed: the sizes, the layout, the text and the figures."""
