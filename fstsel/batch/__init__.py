"""Renders a list of prompts into a folder, redoing only what has changed."""
