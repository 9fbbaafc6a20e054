"""Comparing systems: by measures, and by listening tests."""
