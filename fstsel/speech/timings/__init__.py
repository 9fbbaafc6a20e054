"""When each piece of the source is spoken, as JSON, subtitles or a TextGrid. docs/speaking/timings.md gives the formats."""
