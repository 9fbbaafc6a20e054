"""Copies a corpus that `voice read` wrote, with its recordings as Ogg Vorbis."""

import argparse
import shutil
from pathlib import Path

import soundfile

from fstsel.building.reading.corpus_folder import SOURCE_NOTE, TRANSCRIPTS
from fstsel.voice.audio_store import VORBIS_COMPRESSION

BLOCK = 1 << 15  # libsndfile's Vorbis encoder overflows its stack on long writes


def compress_corpus(corpus: Path, out: Path) -> None:
    """At the voices' own compression, so that a distance to these recordings is not the codec's."""
    for folder in ("etc", "wav"):
        (out / folder).mkdir(parents=True, exist_ok=True)
    for earlier in out.glob("wav/*.ogg"):
        earlier.unlink()
    for path in sorted(corpus.glob("wav/*.wav")):
        copy, rate = out / "wav" / f"{path.stem}.ogg", soundfile.info(path).samplerate
        with soundfile.SoundFile(copy, "w", rate, 1, compression_level=VORBIS_COMPRESSION) as file:
            for block in soundfile.blocks(path, BLOCK):
                file.write(block)
    for name in (TRANSCRIPTS, SOURCE_NOTE):
        shutil.copyfile(corpus / name, out / name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("out", type=Path)
    compress_corpus(**vars(parser.parse_args()))
