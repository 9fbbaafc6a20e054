"""From text to speech: the pipeline, rendering, and paths as data."""
