"""Models the line feed: a quarter-wave transformer, and a line from there to the board's edge."""
