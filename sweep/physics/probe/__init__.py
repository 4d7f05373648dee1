"""Models the probe feed: its pin, its holes, its place on the patch and its circuit."""
