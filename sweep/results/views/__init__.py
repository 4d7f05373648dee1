"""Reads the fields of a result for charts and the report, in bounded time and memory."""
