"""Writes a run to disk block by block, and reads it back whole or not at all."""
