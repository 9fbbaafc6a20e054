"""Text to words to phones."""
