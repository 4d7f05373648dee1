"""Models the radiation pattern: of one mode on its ground, and of the whole antenna."""
