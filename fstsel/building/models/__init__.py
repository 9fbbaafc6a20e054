"""The models that are trained on a voice's own units."""
