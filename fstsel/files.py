"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import contextlib
import os
import zlib
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from fstsel.errors import FstselError, OutputError

PathLike = str | os.PathLike[str]

SHIPPED_GRAMMARS = Path(import_module("fstsel.grammars").__path__[0])
SHIPPED_VOICES = Path(import_module("fstsel.voices").__path__[0])

_BLOCK = 1 << 16
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(failure: UnicodeError) -> tuple[str, int]:
    assert isinstance(failure, UnicodeDecodeError)
    return failure.object[failure.start : failure.end].decode("cp1252", "replace"), failure.end


codecs.register_error("windows-1252", _as_windows_1252)


def _decoder_for(head: bytes) -> codecs.IncrementalDecoder:
    """By the byte-order mark; else UTF-16 by its zero bytes; else UTF-8, and Windows-1252 where that fails."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return codecs.getincrementaldecoder(encoding)()
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 + 4 * min(even, odd):
        return codecs.getincrementaldecoder("utf-16-be" if even > odd else "utf-16-le")()
    return codecs.getincrementaldecoder("utf-8")("windows-1252")


def read_pieces(file: BinaryIO, name: str, error: type[FstselError]) -> Iterator[str]:
    """A file's or pipe's text, as it becomes available."""
    read = getattr(file, "read1", file.read)
    data = read(_BLOCK)
    while len(data) < 4 and (more := read(_BLOCK)):
        data += more
    decoder = _decoder_for(data)
    while True:
        try:
            text = decoder.decode(data, final=not data)
        except UnicodeDecodeError:
            text = "\0"
        if "\0" in text:
            raise error(f"{name} is not a text file; save it as UTF-8")
        yield text
        if not data:
            return
        data = read(_BLOCK)


def read_text(path: PathLike, error: type[FstselError]) -> str:
    """The text of a user's file, with its line ends as "\\n"."""
    try:
        with Path(path).open("rb") as file:
            return "".join(read_pieces(file, str(path), error)).replace("\r\n", "\n").replace("\r", "\n")
    except OSError as cause:
        raise error(f"cannot read {path}: {cause.strerror}") from None


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yields a place to write to, which becomes `path` if the block succeeds."""
    target = Path(path)
    try:
        if target.is_dir():
            raise OutputError(f"cannot write {path}: it is a folder; give a file name")
        if target.exists() and not target.is_file():
            yield target  # a device or pipe must be written to, not replaced
            return
        target = target.resolve()
        partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.partial")
        partial.touch()
        try:
            yield partial
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as cause:
        reason = "its folder does not exist" if isinstance(cause, FileNotFoundError) else cause.strerror
        raise OutputError(f"cannot write {path}: {reason}") from None


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="")


def checksum(path: Path) -> int:
    """The file's CRC-32."""
    value = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            value = zlib.crc32(block, value)
    return value
