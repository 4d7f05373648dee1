"""Draws one antenna: its dimensions, its section and its response."""
