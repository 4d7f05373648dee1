"""Runs the blocks of a schedule on threads or on a cluster."""
