"""Reads tables of cases and of laminates: from a file to rows, a header, columns and values."""
