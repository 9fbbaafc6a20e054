"""Finds what is wrong with recordings, and what a voice lacks."""
