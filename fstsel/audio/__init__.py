"""Features, joins, output formats and playback."""
