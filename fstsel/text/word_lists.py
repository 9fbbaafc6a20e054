"""Word lists: tab-separated rows of literal text. Blank lines are skipped, and so are comments, which start "# "."""

from pathlib import Path


def rows(path: Path) -> list[list[str]]:
    lines = path.read_text(encoding="utf-8").split("\n")
    return [line.split("\t") for line in lines if line.strip() and not line.startswith("# ")]


def first_column(path: Path) -> frozenset[str]:
    return frozenset(row[0] for row in rows(path))
