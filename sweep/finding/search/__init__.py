"""Searches the antennas that can be built from parts that are sold, with the sweep engine."""
