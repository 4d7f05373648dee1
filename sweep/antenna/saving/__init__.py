"""Saves and loads a design's folder, and never deletes a user's file."""
