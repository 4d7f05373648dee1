"""Describes one buildable antenna: its numbers, its explanation and its files."""
