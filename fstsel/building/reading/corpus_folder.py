"""Writes takes as a corpus in the festvox layout: wav/NAME_0001.wav and etc/txt.done.data."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr

from fstsel.errors import OutputError
from fstsel.system.files import replacing, write_text
from fstsel.system.progress import progress

TAKES, TRANSCRIPTS, SOURCE_NOTE = ".takes", "etc/txt.done.data", "SOURCE"
# The silence around each recording. What comes before the speech delays a voice's first sound.
LEAD_SECONDS, TAIL_SECONDS, FADE_SECONDS = 0.06, 0.12, 0.005
# Speech is what comes within this of the loudest block. A final stop's release is often 40 dB down.
SPEECH_RANGE_DB, BLOCK_SECONDS = 48, 0.01
_WRITTEN_NAME = re.compile(r"^\( (\S+) ", re.MULTILINE)


@dataclass(frozen=True)
class ScriptLine:
    number: int
    text: str


def claim(corpus: Path) -> None:
    """Makes the folder ready. It must be new, empty, or from an earlier reading."""
    try:
        if not (corpus / TAKES).is_dir() and corpus.exists() and any(corpus.iterdir()):
            raise OutputError(f"{corpus} holds files that `voice read` did not write; name a new or empty folder")
        for folder in (TAKES, "wav", "etc"):
            (corpus / folder).mkdir(parents=True, exist_ok=True)
    except OSError as cause:
        raise OutputError(f"cannot write {corpus}: {cause.strerror}") from None


def with_margins(samples: np.ndarray, rate: int) -> np.ndarray:
    """With its silences cut or padded to the same lengths as every other take's."""
    size = round(BLOCK_SECONDS * rate)
    power = np.pad(samples, (0, -len(samples) % size)).reshape(-1, size).var(axis=1)
    speech = np.flatnonzero(power >= power.max() * 10 ** (-SPEECH_RANGE_DB / 10))
    start, end = speech[0] * size - round(LEAD_SECONDS * rate), (speech[-1] + 1) * size + round(TAIL_SECONDS * rate)
    kept = samples[max(start, 0) : end].copy()
    fade = np.linspace(0, 1, round(FADE_SECONDS * rate))[: len(kept)]
    kept[: len(fade)] *= fade
    kept[len(kept) - len(fade) :] *= fade[::-1]
    return np.pad(kept, (max(-start, 0), max(end - len(samples), 0)))


def _write_recording(take: Path, path: Path, sample_rate: int | None) -> float:
    samples, own_rate = soundfile.read(take, dtype="float32")
    rate = sample_rate or own_rate
    samples = with_margins(samples if rate == own_rate else soxr.resample(samples, own_rate, rate), rate)
    with replacing(path) as partial:
        soundfile.write(partial, samples / max(1.0, np.abs(samples).max()), rate, "PCM_16", format="WAV")
    return len(samples) / rate


def write_corpus(
    corpus: Path, takes: Mapping[ScriptLine, Path], name: str, sample_rate: int | None, source: str
) -> float:
    """Returns the recordings' length in seconds. A recording is numbered by its line of the script."""
    listing = corpus / TRANSCRIPTS
    earlier = _WRITTEN_NAME.findall(listing.read_text("utf-8", "replace")) if listing.exists() else []
    # While the recordings change, no list may pair them with the texts of an earlier script.
    listing.unlink(missing_ok=True)
    for recording in earlier:
        (corpus / "wav" / f"{Path(recording).name}.wav").unlink(missing_ok=True)
    prefix = re.sub(r"[^\w-]+", "_", name).strip("_-") or "take"
    rows, seconds = [], 0.0
    for line, take in progress(takes.items(), "writing the corpus", len(takes)):
        recording = f"{prefix}_{line.number:04}"
        seconds += _write_recording(take, corpus / "wav" / f"{recording}.wav", sample_rate)
        escaped = re.sub(r'(["\\])', r"\\\1", line.text)
        rows.append(f'( {recording} "{escaped}" )\n')
    write_text(corpus / SOURCE_NOTE, f"This is synthetic speech, read by {source}.\n")
    write_text(listing, "".join(rows))
    return seconds
