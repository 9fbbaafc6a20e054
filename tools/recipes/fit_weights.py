"""Fits the default preset's cost weights on `heart`, by resynthesis alone, and writes them into the preset.

It does not start from the shipped weights: each term begins with the spread that `target.context` has over a lattice.
"""

import argparse
import re
import tempfile
from pathlib import Path

import numpy as np

from fstsel.selection.preset import PRESETS, Preset
from fstsel.synthesis.resynthesis import HeldOut
from fstsel.tuning.trials import AS_RECORDED
from fstsel.tuning.tune import Choices, split_recordings, tune
from fstsel.voice.library import find_voice
from fstsel.voice.voice import Voice

TARGET_TERMS = ("spectrum", "energy", "pitch", "duration", "embedding")
JOIN_TERMS = ("spectrum", "energy", "pitch", "continuation", "splice", "voiced", "boundary")
KEYS = [*(f"target.{name}" for name in TARGET_TERMS), *(f"join.{name}" for name in JOIN_TERMS)]
SAMPLED_RECORDINGS, ROUNDS, UTTERANCES = 30, 28, 40


def spreads(held: list[HeldOut]) -> dict[str, float]:
    """Each unweighted term's standard deviation among the alternatives at one place in a lattice."""
    preset = Preset(settings=dict.fromkeys([*KEYS, "target.context"], 1) | AS_RECORDED | {"search.candidates": 32})
    lattices = [each.search(preset).lattice for each in held]
    variances = [
        {f"target.{name}": costs.var(axis=1) for name, costs in lattice.target_terms.items()}
        | {f"join.{name}": costs.var(axis=(1, 2)) for name, costs in lattice.join_terms.items()}
        for lattice in lattices
    ]
    return {key: float(np.concatenate([each[key] for each in variances]).mean()) ** 0.5 for key in variances[0]}


def even_weights(held: list[HeldOut]) -> dict[str, float]:
    """A term that is the same for all the alternatives counts as having a spread of 1."""
    spread = spreads(held) | dict.fromkeys(("join.splice", "join.voiced", "join.boundary"), 1)
    wanted = Preset()["target.context"] * spread["target.context"]
    return {key: float(f"{wanted / spread[key]:.3g}") for key in KEYS}


def fit(voice: Voice, jobs: int | None) -> dict[str, float]:
    held = [HeldOut(voice, voice.recordings[number]) for number in split_recordings(voice)[0][:SAMPLED_RECORDINGS]]
    weights = even_weights(held)
    print("starting from", weights, flush=True)
    with tempfile.TemporaryDirectory() as folder:
        start = Path(folder, "start.toml")
        start.write_text("".join(f"{key} = {weight}\n" for key, weight in weights.items()), encoding="utf-8")
        tuning = tune(voice, Preset(start), Choices(rounds=ROUNDS, utterances=UTTERANCES, jobs=jobs))
    print(f"the measure fell by {tuning.gain:.2f} dB, to the errors {tuning.after.mean(axis=0).round(3)}")
    return dict(tuning.weights)


def write(weights: dict[str, float], path: Path) -> None:
    text = path.read_text(encoding="utf-8")
    for key, weight in weights.items():
        section, name = key.split(".")
        text = re.sub(rf"(?ms)(^\[{section}\].*?^{name} = )[\d.]+", rf"\g<1>{weight}", text, count=1)
    path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int)
    write(fit(Voice(find_voice("heart")), parser.parse_args().jobs), PRESETS / "default.toml")
