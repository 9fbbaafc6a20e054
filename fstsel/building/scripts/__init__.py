"""Chooses the sentences that a speaker is to record."""
