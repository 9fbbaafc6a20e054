"""Reading text for a voice that is not English, from a language folder. docs/languages.md describes one."""
