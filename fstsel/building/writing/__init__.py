"""Writes a new voice's folder."""
