"""Has another synthesizer read a script, to make a corpus."""
