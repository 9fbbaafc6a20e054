"""An example grammar: station announcements."""
