"""Dumps, reports, measures and listening tests."""
