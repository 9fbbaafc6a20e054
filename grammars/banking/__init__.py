"""An example grammar: a bank's phone line."""
