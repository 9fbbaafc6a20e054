"""AAC streams in ADTS frames, by the `ffmpeg` program, since libsndfile has no such encoder."""

import contextlib
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from fstsel.audio.formats import Format
from fstsel.errors import FstselError

FORMAT = Format("aac", ".aac", "ADTS", "AAC", (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000))
_PATIENCE_SECONDS = 30  # for the last frames, once ffmpeg has been given everything


def is_available() -> bool:
    return shutil.which("ffmpeg") is not None


def _command(rate: int) -> list[str]:
    source = f"-probesize 32 -analyzeduration 0 -f s16le -ar {rate} -ac 1 -i pipe:0"
    target = f"-c:a aac -aac_coder fast -b:a {min(3 * rate, 64_000)} -flush_packets 1 -f adts pipe:1"
    return f"ffmpeg -v error {source} {target}".split()


def stream(blocks: Iterable[np.ndarray], rate: int) -> Iterator[bytes]:
    """After each block of int16 samples, the bytes that are ready, which may be none."""
    # ffmpeg writes to files, so it never waits for us while we wait for it. In its own session, it outlives the
    # Ctrl-C that asks a server to finish its requests.
    with tempfile.NamedTemporaryFile() as output, tempfile.TemporaryFile() as log:
        with Path(output.name).open("ab") as appended:
            process = subprocess.Popen(
                _command(rate), stdin=subprocess.PIPE, stdout=appended, stderr=log, start_new_session=True
            )
        assert process.stdin is not None
        try:
            with contextlib.suppress(BrokenPipeError), process.stdin:
                for block in blocks:
                    process.stdin.write(block.astype("<i2", copy=False).tobytes())
                    process.stdin.flush()
                    yield output.read()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_PATIENCE_SECONDS)
        finally:
            process.kill()
            process.wait()
        if process.returncode:
            log.seek(0)
            reason = log.readline().decode(errors="replace").strip() or f"status {process.returncode}"
            raise FstselError(f"ffmpeg could not encode aac: {reason}; reinstall it, or ask for another format")
        yield output.read()
