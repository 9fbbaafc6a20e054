"""Aligns recordings, levels them, and cuts them into units with their features."""
