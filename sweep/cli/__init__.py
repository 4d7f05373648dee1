"""Defines the command line: flags in, and text out."""
