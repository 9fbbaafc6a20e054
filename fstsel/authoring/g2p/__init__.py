"""Trains a G2P model from a pronouncing dictionary."""
