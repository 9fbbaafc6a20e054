"""Writes the recordings of a new voice as one stream."""

import shutil
from pathlib import Path
from typing import Any

from fstsel.building.corpus import Corpus
from fstsel.building.measuring.levelling import stored_samples, voice_rate
from fstsel.building.measuring.recording_analysis import Analysis
from fstsel.voice import audio_store
from fstsel.voice.voice import Recording


def store_audio(
    folder: Path, manifest: dict[str, Any], corpus: Corpus, analyses: list[Analysis], compress: bool
) -> list[Recording]:
    if corpus.voice is not None:
        # Copied as it is: compressing it again would lose quality, and stored paths would sound different.
        shutil.copytree(corpus.voice.folder / "audio", folder / "audio")
        manifest |= {"sample_rate": corpus.voice.sample_rate, "audio": corpus.voice.manifest["audio"]}
        places = [range(entry.start, entry.end) for entry in corpus.voice.recordings]
        recordings = corpus.voice.recordings
    else:
        rate = voice_rate(analyses)
        resampled = (stored_samples(analysis, rate) for analysis in analyses)
        places = audio_store.write_raw(folder, resampled, rate)
        manifest |= {"sample_rate": rate, "audio": [audio_store.RAW_FILE]}
        recordings = [
            Recording(analysis.source.name, analysis.source.text, place.start, place.stop, analysis.fingerprint)
            for analysis, place in zip(analyses, places, strict=True)
        ]
    if compress and manifest["audio"] == [audio_store.RAW_FILE]:
        manifest["audio"] = audio_store.compress(folder, places, manifest["sample_rate"])
    return recordings
