"""The shipped grammars, one folder each."""
