"""Reads a corpus: its recordings and their transcripts, in whichever layout it has."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import soundfile

from fstsel.building.corpus.records import Corpus, Source, Unusable
from fstsel.errors import CorpusError
from fstsel.files import read_text
from fstsel.voice.audio_store import to_int16
from fstsel.voice.voice import MANIFEST, Voice

__all__ = ["Corpus", "Source", "Unusable", "read_corpus"]

AUDIO_SUFFIXES = (".wav", ".flac")
_FESTVOX_ROW = re.compile(r'\(\s*(\S+)\s+"(.*)"\s*\)')


def read_corpus(
    folder: Path, transcripts: Path | None = None, alignments: Path | None = None, ignore_alignments: bool = False
) -> Corpus:
    if not folder.is_dir():
        raise CorpusError(f"no corpus at {folder}: it is not a folder")
    if (folder / MANIFEST).is_file():
        return _read_voice(Voice(folder))
    if (folder / "etc" / "txt.done.data").is_file():
        return _read_festvox(folder)
    raise CorpusError(f"{folder} is not a corpus: expected etc/txt.done.data and recordings in wav/")


def _read_voice(voice: Voice) -> Corpus:
    sources = [
        Source(entry.name, entry.text, voice.audio_file, range(entry.start, entry.end), voice.sample_rate)
        for entry in voice.recordings
    ]
    return Corpus(sources, voice=voice)


def _read_festvox(folder: Path) -> Corpus:
    files = {path.stem: path for path in sorted((folder / "wav").glob("*")) if path.suffix.lower() in AUDIO_SUFFIXES}
    corpus, named = Corpus(), set()
    for number, line in enumerate(read_text(folder / "etc" / "txt.done.data", CorpusError).split("\n"), 1):
        if not line.strip():
            continue
        row = _FESTVOX_ROW.fullmatch(line.strip())
        if row is None:
            corpus.left_out[f"txt.done.data, line {number}"] = 'it is not of the form ( name "text" )'
        elif row[1] in named:
            corpus.left_out[f"txt.done.data, line {number}"] = f"{row[1]} already has a transcript"
        elif row[1] not in files:
            corpus.left_out[row[1]] = "it has no WAV or FLAC file in wav/"
        else:
            corpus.sources.append(Source(row[1], re.sub(r'\\(["\\])', r"\1", row[2]), files[row[1]]))
            named.add(row[1])
    corpus.left_out |= {name: "it has no transcript" for name in files if name not in named}
    return corpus
