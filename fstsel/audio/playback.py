"""Plays speech through whichever of the usual players works."""

import contextlib
import itertools
import shutil
from collections.abc import Iterator

import numpy as np

# Each reads raw 16-bit mono samples from standard input.
PLAYERS = (
    "paplay --raw --format=s16le --channels=1 --rate={rate}",
    "pw-play --raw --format=s16 --channels=1 --rate={rate} -",
    "aplay -q -t raw -f S16_LE -c 1 -r {rate}",
    "play -q -t raw -e signed -b 16 -c 1 -r {rate} -",
)
# A player that takes this much has a device: it is more than any pipe's buffer.
_PROOF_BYTES = 1 << 21


def play(blocks: Iterator[np.ndarray], sample_rate: int) -> Iterator[np.ndarray] | None:
    """Plays the blocks. Returns None once they are played, or else those that could not be."""
    import subprocess

    for player in PLAYERS:
        command = player.format(rate=sample_rate).split()
        if not shutil.which(command[0]):
            continue
        sent: list[np.ndarray] = []
        quiet = subprocess.DEVNULL
        with (
            contextlib.suppress(OSError),
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet) as process,
        ):
            assert process.stdin is not None
            for block in blocks:
                if sum(earlier.nbytes for earlier in sent[1:]) > _PROOF_BYTES:
                    del sent[0]
                sent.append(block)
                process.stdin.write(block.astype("<i2").tobytes())
                process.stdin.flush()
            process.stdin.close()
            if process.wait() == 0:
                return None
        blocks = itertools.chain(sent, blocks)
    # macOS has only a player of files.
    if shutil.which("afplay"):
        import tempfile

        from fstsel.audio.output import write

        whole = list(blocks)
        with tempfile.TemporaryDirectory() as folder:
            write(f"{folder}/speech.wav", whole, sample_rate)
            return iter(whole) if subprocess.call(["afplay", f"{folder}/speech.wav"]) else None
    return blocks


def play_each(blocks: Iterator[np.ndarray], sample_rate: int) -> Iterator[np.ndarray] | None:
    """As `play`, with a player for each block. One that waits for more would hold a short line in its buffer."""
    for block in blocks:
        if unplayed := play(iter([block]), sample_rate):
            return itertools.chain(unplayed, blocks)
    return None
