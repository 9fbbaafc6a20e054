"""Targets, candidates, cost terms, presets, the unit lattice and the search."""
