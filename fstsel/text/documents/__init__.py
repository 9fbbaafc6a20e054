"""Markdown, HTML, EPUB and subtitles, read into blocks of plain text that know their places in the source."""
