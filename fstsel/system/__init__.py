"""Files, tables, the cache, progress and workers: what every layer asks of the operating system."""
