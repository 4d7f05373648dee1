"""Says what a sweep found, what it assumed, and what to change if nothing passed."""
