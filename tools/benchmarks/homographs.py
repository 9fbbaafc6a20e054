"""Measures homograph accuracy through Synthesizer.pronounce, and the model's speed.

    python -m tools.benchmarks.homographs TRAIN.tsv [--errors]

TRAIN.tsv is the file that train_homographs.py was given; the tenth that it left out is scored.
"""

import argparse
import time
import warnings
from pathlib import Path

from fstsel import Synthesizer
from fstsel.text.pronunciation.homographs import Context, Model, Sense, read_senses
from tools.recipes.train_homographs import FOLDER, Use, marked_uses, wikipedia_uses

EVERYDAY_CASES = Path(__file__).parents[2] / "tests" / "text" / "pronunciation" / "homograph_cases.tsv"
GENRE_CASES = EVERYDAY_CASES.with_name("homograph_genre_cases.tsv")


def is_said_right(tts: Synthesizer, use: Use, senses: dict[str, list[Sense]]) -> bool:
    wanted = next(tuple(sense.phones.split()) for sense in senses[use.word] if sense.name == use.sense)
    return any(word.start <= use.start < word.end and word.phones == wanted for word in tts.pronounce(use.text))


def report_speed(uses: list[Use], senses: dict[str, list[Sense]]) -> None:
    began = time.process_time()
    model = Model.read(FOLDER / "model.npz")
    loaded = time.process_time()
    for use in uses:
        model.choose(senses[use.word], Context.at(use.text, use.start, use.end))
    decision_ms = 1000 * (time.process_time() - loaded) / len(uses)
    print(f"CPU time: {1000 * (loaded - began):.1f} ms to load, {decision_ms:.3f} ms a decision")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--errors", action="store_true", help="list the uses that are said wrong")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")  # Wikipedia quotes other scripts
    tts, senses = Synthesizer(), read_senses(FOLDER / "senses.tsv")
    _, left_out = wikipedia_uses(arguments.data)
    report_speed(left_out, senses)
    everyday, genres = list(marked_uses(EVERYDAY_CASES)), list(marked_uses(GENRE_CASES))
    for name, uses in (("Wikipedia, left out", left_out), ("everyday", everyday), ("commands and headlines", genres)):
        wrong = [use for use in uses if not is_said_right(tts, use, senses)]
        commonest = sum(senses[use.word][0].name == use.sense for use in uses) / len(uses)
        print(f"{name}: {1 - len(wrong) / len(uses):.1%} of {len(uses)} (commonest sense: {commonest:.1%})")
        if arguments.errors:
            print(*(f"  {use.sense}\t{use.text}" for use in wrong), sep="\n")


if __name__ == "__main__":
    main()
