"""When each piece of the source is spoken, as JSON, subtitles or a TextGrid. See docs/speaking/timings.md."""
