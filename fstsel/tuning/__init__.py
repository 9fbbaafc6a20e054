"""Learns a preset's weights from a voice's own recordings. See docs/voices/tuning.md."""
