"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import contextlib
import os
import zlib
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from fstsel.errors import FstselError, OutputError

PathLike = str | os.PathLike[str]

SHIPPED_GRAMMARS = Path(import_module("fstsel.grammars").__path__[0])
SHIPPED_VOICES = Path(import_module("fstsel.voices").__path__[0])

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(data: bytes) -> str:
    """The encoding that a byte-order mark declares; else UTF-16 by its zero bytes, UTF-8, or Windows-1252."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) // 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, final=len(data) < 1 << 16)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(data: bytes, name: str, error: type[FstselError]) -> str:
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise error(f"{name} is not a text file; save it as UTF-8")
    return text


def read_bytes(path: PathLike, error: type[FstselError]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as cause:
        raise error(f"cannot read {path}: {cause.strerror}") from None


def read_text(path: PathLike, error: type[FstselError]) -> str:
    """The text of a user's file, with its line ends as "\\n"."""
    return decode(read_bytes(path, error), str(path), error).replace("\r\n", "\n").replace("\r", "\n")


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
