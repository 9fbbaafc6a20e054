"""The folder that a voice is built in, which takes the place of the old one once it is whole."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from fstsel.errors import OutputError
from fstsel.voice.voice import MANIFEST


@contextlib.contextmanager
def new_folder(out: Path, force: bool) -> Iterator[Path]:
    """Yields a folder beside `out`, which takes its place once the voice in it is whole."""
    out = out.resolve()
    partial, old = (out.with_name(f".{out.name}.{os.getpid()}.{state}") for state in ("partial", "old"))
    try:
        if (out / MANIFEST).exists() and not force:
            raise OutputError(f"{out} already holds a voice; choose another folder, or replace it with --force")
        if out.exists() and not (out / MANIFEST).exists() and (out.is_file() or any(out.iterdir())):
            raise OutputError(f"{out} exists and is not a voice; choose a new or empty folder")
        partial.mkdir(parents=True)
        yield partial
        if out.exists():
            _keep_other_files(out, partial)
            out.rename(old)
        partial.rename(out)
        shutil.rmtree(old, ignore_errors=True)
    except OSError as cause:
        raise OutputError(f"cannot write {out}: {cause.strerror}") from None
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def keep_licences(corpus_folder: Path, folder: Path) -> None:
    """A voice holds its corpus's recordings, so their terms go with it."""
    for path in corpus_folder.iterdir():
        is_licence = path.stem.upper() in ("COPYING", "COPYRIGHT", "LICENCE", "LICENSE", "NOTICE")
        if is_licence and path.suffix.lower() in ("", ".md", ".txt") and path.is_file():
            shutil.copyfile(path, folder / path.name)


def _keep_other_files(old: Path, new: Path) -> None:
    """Carries over what its owner keeps in a voice's folder, such as a card or a script."""
    for path in old.iterdir():
        if not (new / path.name).exists() and path.name != MANIFEST:
            (shutil.copytree if path.is_dir() else shutil.copy2)(path, new / path.name)
