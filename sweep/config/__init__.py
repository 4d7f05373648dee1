"""Reads what users write into a `Study`, or refuses it with the place, the cause and a remedy."""
