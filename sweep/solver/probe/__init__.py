"""Gives the field solver the probe feed: its mesh lines, its metal, its port and its tuning."""
