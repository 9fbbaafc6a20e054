"""Starts a grammar from the template."""

from pathlib import Path

from fstsel.errors import OutputError
from fstsel.system.files import write_text

TEMPLATE = Path(__file__).with_name("template")
FILES = ("rewrites.tsv", "lexicon.tsv", "grammar.py", "cases.tsv")


def new_grammar(folder: Path) -> None:
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            state = "is not empty" if folder.is_dir() else "is a file"
            raise OutputError(f"{folder} {state}; give a new or empty folder")
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as cause:
        raise OutputError(f"cannot make {folder}: {cause.strerror}") from None
    for name in FILES:
        write_text(folder / name, (TEMPLATE / name).read_text(encoding="utf-8"))
