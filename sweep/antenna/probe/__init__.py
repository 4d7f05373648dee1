"""Describes the probe feed of one antenna: its sizes, its layout, its drawings and its text."""
