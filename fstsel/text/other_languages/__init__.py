"""Reading text for a voice that is not English, from a language folder. docs/voices/languages.md describes one."""
