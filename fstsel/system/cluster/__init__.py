"""Runs work on a Dask cluster whose machines share no files with this one. Needs the `cluster` extra."""
