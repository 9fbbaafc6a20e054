"""Tools for the author of a grammar: cases, checks, samples, export and a template."""
