"""Finds from its S11 what a built antenna does, and designs the next board."""
