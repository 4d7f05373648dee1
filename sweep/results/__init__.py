"""Holds a sweep's result: the Dataset, its summary and views, the store, and exports."""
