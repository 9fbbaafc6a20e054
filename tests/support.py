"""What several test modules make for themselves."""

import shutil
import time

import numpy as np
import pytest
import soundfile

PATIENCE_SECONDS = 180


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def write_corpus(folder, voice, recordings):
    """Some of a voice's recordings in the festvox layout, every other one as FLAC."""
    (folder / "wav").mkdir(parents=True)
    (folder / "etc").mkdir()
    for number, entry in enumerate(recordings):
        name = f"{entry.name}.{'flac' if number % 2 else 'wav'}"
        soundfile.write(folder / "wav" / name, voice.audio[entry.start : entry.end], voice.sample_rate)
    (folder / "etc" / "txt.done.data").write_text("".join(f'( {entry.name} "{entry.text}" )\n' for entry in recordings))
    return folder


def buzz(hertz, seconds=1.0, rate=16000):
    """A harmonic signal of known pitch, which may be given for each sample."""
    phase = 2 * np.pi * np.cumsum(np.broadcast_to(hertz, round(seconds * rate))) / rate
    return (0.2 * sum(np.sin(harmonic * phase) / harmonic for harmonic in range(1, 9))).astype(np.float32)


def contents(folder, pattern="*"):
    """Each file's bytes, by its path from the folder."""
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob(pattern) if path.is_file()}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result
