"""Progress on standard error: a bar on a terminal, one line anywhere else."""

import contextlib
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def note(message: str) -> None:
    if sys.stderr is not None:
        print(f"fstsel: {message}", file=sys.stderr, flush=True)


def progress(items: Iterable[Item], doing: str, total: int | None = None) -> Iterator[Item]:
    if sys.stderr is not None and sys.stderr.isatty():
        from tqdm import tqdm

        yield from tqdm(items, desc=doing, total=total, leave=False)
    else:
        note(doing)
        yield from items


@contextlib.contextmanager
def byte_progress(doing: str, done: int, total: int | None) -> Iterator[Callable[[int], object]]:
    """Yields a function to tell of each further count of bytes."""
    if sys.stderr is not None and sys.stderr.isatty():
        from tqdm import tqdm

        print(doing, file=sys.stderr)  # an address would leave the bar no room
        with tqdm(initial=done, total=total, unit="B", unit_scale=True, leave=False) as bar:
            yield bar.update
    else:
        if sys.stderr is not None:
            print(f"fstsel: {doing}" + f" from {done / 1e6:.1f} MB on" * bool(done), file=sys.stderr, flush=True)
        yield lambda count: None
