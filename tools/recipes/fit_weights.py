"""Fits the default preset's cost weights on `heart`, by resynthesis alone, and writes them into the preset.

It does not start from the shipped weights: each term begins with the same spread over a lattice.
"""

import argparse
import re
import tempfile
from pathlib import Path

import numpy as np

from fstsel.selection.preset import PRESETS, Preset
from fstsel.synthesis.resynthesis import HeldOut
from fstsel.tuning.tune import Choices, split_recordings, tune
from fstsel.voice.library import find_voice
from fstsel.voice.voice import Voice

TARGET_TERMS = ("spectrum", "energy", "pitch", "duration", "embedding")
JOIN_TERMS = ("spectrum", "energy", "pitch", "continuation", "splice", "boundary", "closure")
KEYS = [*(f"target.{name}" for name in TARGET_TERMS), *(f"join.{name}" for name in JOIN_TERMS)]
# The scale that the [grammar] weights and `target.penalty` are set against.
COST_A_UNIT = 10
SAMPLED_RECORDINGS, ROUNDS = 30, 28


def even_weights(held: list[HeldOut]) -> dict[str, float]:
    """One over each term's standard deviation; 1 for those that are only ever 0 or 1."""
    preset = Preset(settings=dict.fromkeys(KEYS, 1))
    lattices = [each.search(preset).lattice for each in held]
    terms = [
        {f"target.{name}": costs for name, costs in lattice.target_terms.items()}
        | {f"join.{name}": costs for name, costs in lattice.join_terms.items()}
        for lattice in lattices
    ]
    costs = {key: np.concatenate([each[key].ravel() for each in terms]) for key in KEYS}
    return {key: 1.0 if np.isin(values, (0, 1)).all() else 1 / float(values.std()) for key, values in costs.items()}


def at_usual_scale(weights: dict[str, float], held: list[HeldOut]) -> dict[str, float]:
    searches = [each.search(Preset(settings=weights)) for each in held]
    total = sum(float(search.costs(search.best)[key].sum()) for search in searches for key in KEYS)
    scale = COST_A_UNIT * sum(len(each.units) for each in held) / total
    return {key: float(f"{weights[key] * scale:.3g}") for key in KEYS}


def fit(voice: Voice, jobs: int | None) -> dict[str, float]:
    held = [HeldOut(voice, voice.recordings[number]) for number in split_recordings(voice)[0][:SAMPLED_RECORDINGS]]
    weights = at_usual_scale(even_weights(held), held)
    with tempfile.TemporaryDirectory() as folder:
        start = Path(folder, "start.toml")
        start.write_text("".join(f"{key} = {weight}\n" for key, weight in weights.items()), encoding="utf-8")
        tuning = tune(voice, Preset(start), Choices(weights=KEYS, rounds=ROUNDS, jobs=jobs))
    print(f"the measure fell by {tuning.gain:.2f} dB, to the errors {tuning.after.mean(axis=0).round(3)}")
    return at_usual_scale(dict(tuning.weights), held)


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
