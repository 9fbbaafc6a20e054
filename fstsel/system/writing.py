"""Writing files whole or not at all, and never over what the command reads."""

import contextlib
import fcntl
import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from fstsel.errors import OutputError

_PARTIAL = re.compile(r"\..+\.[0-9a-f]{8}\.partial", re.DOTALL)
_swept: set[Path] = set()
Check = Callable[[Path], None]
_guards: list[tuple[Check, Check]] = []


@contextlib.contextmanager
def guarded(before_writing: Check, before_reading: Check) -> Iterator[None]:
    """Within the block, the checks may refuse each file that is about to be written, or read."""
    _guards.append(guard := (before_writing, before_reading))
    try:
        yield
    finally:
        _guards.remove(guard)


def check_reading(path: str | os.PathLike[str]) -> None:
    """Refuses an input that the running command would write over."""
    for _, check in _guards:
        check(Path(path))


def sweep(folder: Path) -> None:
    """Removes what killed processes left half written. A live one holds a lock on its file."""
    with contextlib.suppress(OSError):
        for path in folder.glob(".*.partial"):
            if _PARTIAL.fullmatch(path.name) and path.is_file():
                with contextlib.suppress(OSError), path.open("rb") as file:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    path.unlink()


@contextlib.contextmanager
def _partial_beside(target: Path) -> Iterator[Path]:
    if target.parent not in _swept:  # once, since a batch writes thousands of files to a folder
        _swept.add(target.parent)
        sweep(target.parent)
    while True:
        partial = target.with_name(f".{os.fsdecode(os.fsencode(target.name)[:100])}.{os.urandom(4).hex()}.partial")
        with partial.open("xb") as held:
            try:
                with contextlib.suppress(OSError):  # a file system without locks is never swept
                    fcntl.flock(held, fcntl.LOCK_EX)
                if partial.exists():  # or another process swept it before it was locked
                    yield partial
                    return
            finally:
                partial.unlink(missing_ok=True)


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields a place to write to, which becomes `path` if the block succeeds."""
    target = Path(path)
    try:
        if target.is_dir():
            raise OutputError(f"cannot write {path}: it is a folder; give a file name")
        if target.exists() and not target.is_file():
            yield target  # a device or pipe must be written to, not replaced
            return
        for check, _ in _guards:
            check(target)
        target = Path(os.path.realpath(target))
        with _partial_beside(target) as partial:
            yield partial
            partial.replace(target)
    except BrokenPipeError:
        raise
    except OSError as cause:
        reason = "its folder does not exist" if isinstance(cause, FileNotFoundError) else cause.strerror
        raise OutputError(f"cannot write {path}: {reason}") from None
