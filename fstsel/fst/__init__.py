"""OpenFst plumbing: packing arrays, walking paths, the compile cache."""
