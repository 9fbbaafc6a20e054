"""`fstsel serve`: speech for other programs. docs/server.md documents it."""
