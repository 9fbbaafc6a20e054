"""Makes an installed voice of a published corpus: download, verify, unpack, build."""
