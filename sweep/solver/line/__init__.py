"""Gives the field solver the line feed: its mesh lines, its metal, its port and its tuning."""
