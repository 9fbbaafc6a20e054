"""Progress on standard error: a bar on a terminal, one line anywhere else."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")

LOG_EVERY_SECONDS = 60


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


@contextlib.contextmanager
def long_progress(doing: str, total: int) -> Iterator[Callable[[int], object]]:
    """For work of many minutes: the share done and the time left, in a log too. Yields a function to add work done."""
    if sys.stderr is not None and sys.stderr.isatty():
        from tqdm import tqdm

        layout = "{desc}: {percentage:3.0f}%|{bar}| {remaining} left"
        with tqdm(desc=doing, total=total, bar_format=layout, smoothing=0, leave=False) as bar:
            yield bar.update
        return
    began = told = time.monotonic()
    done = 0

    def advance(amount: int) -> None:
        nonlocal done, told
        done += amount
        if time.monotonic() - told >= LOG_EVERY_SECONDS and done:
            told = time.monotonic()
            note(f"{doing}: {done / total:.0%}, about {(told - began) * (total / done - 1) / 60:.0f} min left")

    note(doing)
    yield advance
