"""The page that `fstsel explain` writes."""
