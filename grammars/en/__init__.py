"""English: one module for each class of token, gathered in grammar.py."""
