"""`fstsel serve`: speech for other programs. docs/serving/server.md documents it."""
