"""Goes from a user's requirement to a short list of antennas, by way of `search`."""
