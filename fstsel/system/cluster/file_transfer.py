"""Sends a task's files to a cluster: every path among its arguments is copied with it.

A worker runs the task on its own copies, and paths in the result are turned back into the sender's.
"""

import io
import pickle
import shutil
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fstsel.errors import FstselError

# The most that one message holds, so that a large voice is never in this process's memory at once.
PIECE_BYTES = 32 << 20
# The aligner and the capture of warnings belong to a whole process, and a Dask worker may have several threads.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Piece:
    """Part of a file, by its place in the folder of copies. Without data, it is a folder."""

    place: str
    data: bytes | None = None
    offset: int = 0

    def write(self, copies: Path) -> None:
        path = copies / self.place
        (path if self.data is None else path.parent).mkdir(parents=True, exist_ok=True)
        if self.data is not None:
            with path.open("r+b" if path.exists() else "wb") as file:
                file.seek(self.offset)
                file.write(self.data)


def pieces_of(path: Path, place: str) -> Iterator[Piece]:
    """A file or folder in message-sized pieces.

    Nothing for a file that cannot be read: the task then finds it missing, and says so as it would here.
    """
    try:
        if path.is_dir():
            yield Piece(place)
            for entry in sorted(path.iterdir()):
                leads_back = entry.is_symlink() and path.resolve().is_relative_to(entry.resolve())
                if not (entry.name.startswith(".") or entry.name == "__pycache__" or leads_back):
                    yield from pieces_of(entry, f"{place}/{entry.name}")
        elif path.is_file():
            with path.open("rb") as file:
                for offset in range(0, max(path.stat().st_size, 1), PIECE_BYTES):
                    yield Piece(place, file.read(PIECE_BYTES), offset)
    except OSError:
        return


def bundles_of(pieces: Iterable[Piece]) -> Iterator[list[Piece]]:
    """Groups small pieces into messages of about PIECE_BYTES."""
    bundle, size = [], 0
    for piece in pieces:
        bundle.append(piece)
        size += len(piece.data or b"")
        if size >= PIECE_BYTES:
            yield bundle
            bundle, size = [], 0
    if bundle:
        yield bundle


def pack(value: Any, place_of: Callable[[Path], str | None]) -> bytes:
    class Packer(pickle.Pickler):
        def persistent_id(self, part: Any) -> str | None:
            return place_of(part) if isinstance(part, Path) else None

    file = io.BytesIO()
    Packer(file, pickle.HIGHEST_PROTOCOL).dump(value)
    return file.getvalue()


def unpack(data: bytes, path_at: Callable[[str], Path]) -> Any:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, place: str) -> Path:
            return path_at(place)

    return Unpacker(io.BytesIO(data)).load()


@dataclass(frozen=True)
class PackedTask:
    call: bytes
    pieces: list[Piece]  # of its small files; folders, and large or shared files, are sent ahead

    def run(self, copies: Path) -> bytes:
        def place_of(path: Path) -> str | None:
            return path.relative_to(copies).as_posix() if path.is_relative_to(copies) else None

        with _ONE_AT_A_TIME:
            try:
                for piece in self.pieces:
                    piece.write(copies)
                return pack(unpack(self.call, copies.joinpath)(), place_of)
            except OSError as cause:
                raise FstselError(f"a worker cannot use {cause.filename or copies}: {cause.strerror}") from None
            finally:
                for piece in self.pieces:
                    shutil.rmtree(copies / piece.place.partition("/")[0], ignore_errors=True)
