"""SSML: reading it, and applying its elements to the words."""
