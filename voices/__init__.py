"""The shipped voices, one folder each."""
