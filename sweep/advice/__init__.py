"""Says why a sweep or a design fails, and which changes, each of them tried, would mend it."""
