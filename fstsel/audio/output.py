"""Writes speech to files and pipes, a block at a time."""

import itertools
import struct
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np

from fstsel.errors import OutputError
from fstsel.files import PathLike, replacing

_UNKNOWN_LENGTH = 0xFFFFFFFF - 36  # what a pipe's header says, and what readers take for "until the end"


def wav_header(sample_rate: int, data_bytes: int = _UNKNOWN_LENGTH) -> bytes:
    size = min(data_bytes, _UNKNOWN_LENGTH)
    layout = (16, 1, 1, sample_rate, 2 * sample_rate, 2, 16)
    return struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", 36 + size, b"WAVEfmt ", *layout, b"data", size)


def _write_wav(file: BinaryIO, blocks: Iterable[np.ndarray], sample_rate: int) -> None:
    start = file.tell() if file.seekable() and "a" not in getattr(file, "mode", "") else None
    file.write(wav_header(sample_rate))
    size = 0
    for block in blocks:
        size += file.write(block.astype("<i2").tobytes())
        file.flush()
    if start is not None:
        file.seek(start)
        file.write(wav_header(sample_rate, size))
        file.seek(0, 2)


def write(path: PathLike, blocks: Iterable[np.ndarray], sample_rate: int) -> None:
    """Writes int16 blocks as a WAV file; "-" is standard output."""
    if str(path) == "-":
        _write_wav(sys.stdout.buffer, blocks, sample_rate)
        return
    if Path(path).suffix.lower() not in ("", ".wav"):
        raise OutputError(f"cannot write {path}: the name must end in .wav")
    with replacing(path) as partial, partial.open("wb") as file:
        _write_wav(file, blocks, sample_rate)


def write_under_new_name(blocks: Iterable[np.ndarray], sample_rate: int) -> Path:
    """In the current folder, or among the temporary files if that cannot be written."""
    import tempfile

    for folder in (Path.cwd(), Path(tempfile.gettempdir())):
        for number in itertools.count(1):
            path = folder / ("speech.wav" if number == 1 else f"speech-{number}.wav")
            try:
                path.touch(exist_ok=False)
            except FileExistsError:
                continue
            except OSError:
                break
            try:
                write(path, blocks, sample_rate)
            except BaseException:
                path.unlink()
                raise
            return path
    raise OutputError("found no way to play sound, and no folder to write it to; give a file with -o")
