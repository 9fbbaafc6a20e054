"""Builds a voice from a labelled corpus less some sentences, and says those from their labels alone.

    python -m tools.benchmarks.alignments CORPUS VOICE [--phone-set FILE] [--language NAME] [--sentences 30]

CORPUS has wav/ and lab/, as Debian's festvox-ru has. Needs what tools/benchmarks/judges.py needs.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from fstsel import Synthesizer
from fstsel.audio.distances import cepstral_distance
from fstsel.building.build import build_voice
from fstsel.building.corpus import Source, read_corpus
from fstsel.building.labels.label_files import read_labels
from fstsel.building.labels.labelling import Labelling
from fstsel.building.labels.timeline import timeline
from fstsel.building.labels.words import symbols_of
from fstsel.building.options import CorpusOptions
from fstsel.voice.voice import Voice
from tools.benchmarks import judges


def build_from(sources: list[Source], out: Path, options: CorpusOptions, jobs: int | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for source in sources:
            for path in filter(None, (source.path, source.labels)):
                (Path(folder) / path.name).symlink_to(path.resolve())
            (Path(folder) / f"{source.path.stem}.txt").write_text(source.text, encoding="utf-8")
        build_voice(Path(folder), out, lambda *left_out: print(*left_out), options=options, jobs=jobs)


def mean_and_interval(values: list[float]) -> str:
    return f"{np.mean(values):.2f} ± {1.96 * np.std(values, ddof=1) / np.sqrt(len(values)):.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("voice", type=Path, help="where the voice is built, unless an earlier run left it there")
    parser.add_argument("--phone-set", type=Path)
    parser.add_argument("--language")
    parser.add_argument("--sentences", type=int, default=30)
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()

    sources = read_corpus(arguments.corpus).sources
    held_out = sources[:: len(sources) // arguments.sentences][: arguments.sentences]
    options = CorpusOptions(language=arguments.language, phone_set=arguments.phone_set)
    if not arguments.voice.exists():
        build_from([source for source in sources if source not in held_out], arguments.voice, options, arguments.jobs)

    voice, tts = Voice(arguments.voice), Synthesizer(arguments.voice)
    if {entry.name for entry in voice.recordings} & {source.path.stem for source in held_out}:
        parser.error(f"{arguments.voice} has held-out sentences in it; name a new folder")
    labelling = Labelling(table=voice.manifest["phone_set"])
    recorded = [source.read()[0] for source in held_out]
    said = [
        tts.say(" ".join(symbols_of(timeline(read_labels(source), labelling, np.inf))), phones=True).samples
        for source in held_out
    ]
    rate = voice.sample_rate
    print(f"{voice.manifest['recordings']} recordings, {voice.manifest['seconds'] / 60:.0f} minutes")
    for name, sounds in (("the voice", said), ("another sentence's recording", [*recorded[1:], recorded[0]])):
        distances = [cepstral_distance(*pair, rate) for pair in zip(recorded, sounds, strict=True)]
        print(f"cepstral distance of {name}: {mean_and_interval(distances)} dB", flush=True)
    for name, sounds in (("the voice", said), ("the recordings", recorded)):
        scores = [judges.predicted_mos(judges.prepared(samples, rate)) for samples in sounds]
        print(f"predicted MOS of {name}: {mean_and_interval(scores)}", flush=True)


if __name__ == "__main__":
    main()
