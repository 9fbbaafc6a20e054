"""Progress on standard error: a bar on a terminal, one line anywhere else."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def progress(items: Iterable[Item], doing: str, total: int | None = None) -> Iterator[Item]:
    if sys.stderr is not None and sys.stderr.isatty():
        from tqdm import tqdm

        yield from tqdm(items, desc=doing, total=total, leave=False)
    else:
        if sys.stderr is not None:
            print(f"fstsel: {doing}", file=sys.stderr, flush=True)
        yield from items
