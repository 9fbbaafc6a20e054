"""Measures each system on each sentence, against the recording where there is one."""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fstsel.audio.distances import Frames, align, frames_of
from fstsel.errors import CorpusError, FstselWarning
from fstsel.evaluation.results import Measure, Results, estimates_of
from fstsel.evaluation.systems import Sentence, System, Take, spoken

# The warp of two signals this long takes about 600 MB.
LONGEST_WARPED_SECONDS = 30

MEASURES = (
    Measure("cepstral_distance_db", "cepstral distance, dB", 2),
    Measure("f0_error_cents", "F0 error, cents", 0),
    Measure("voicing_error_percent", "voicing error, %", 1, most=100),
    Measure("duration_error_ms", "duration error, ms", 1),
    Measure("length_ratio", "length over the recording's", 3),
    Measure("joins_a_second", "joins a second", 2),
    Measure("join_cost", "cost of a join", 3),
    Measure("spectral_step_db", "spectral step at a join, dB", 2),
    Measure("f0_step_cents", "F0 step at a join, cents", 0),
)


def can_warp(sentence: Sentence, takes: Sequence[Take]) -> bool:
    if max(take.seconds for take in takes) <= LONGEST_WARPED_SECONDS:
        return True
    message = f"{sentence.id} lasts over {LONGEST_WARPED_SECONDS} seconds, so it has no distances; split it"
    warnings.warn(message, FstselWarning, stacklevel=2)
    return False


def _mean(values: np.ndarray) -> float:
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else math.nan


def measured(take: Take, reference: Frames | None) -> dict[str, float]:
    values = {measure.name: math.nan for measure in MEASURES}
    if reference is not None:
        alignment = align(reference, frames_of(take.samples, take.sample_rate))
        values.update(
            cepstral_distance_db=alignment.cepstral_distance_db,
            f0_error_cents=alignment.f0_error_cents,
            voicing_error_percent=100 * alignment.voicing_error,
            duration_error_ms=alignment.duration_error_ms,
            length_ratio=alignment.length_ratio,
        )
    if take.joins is not None:
        values.update(
            joins_a_second=len(take.joins.costs) / take.seconds,
            join_cost=_mean(take.joins.costs),
            spectral_step_db=_mean(take.joins.spectral_steps_db),
            f0_step_cents=_mean(take.joins.f0_steps_cents),
        )
    return values


def compare(sentences: Sequence[Sentence], systems: Mapping[str, System]) -> Results:
    rows: list[dict[str, Any]] = []
    for sentence, takes in spoken(sentences, systems):
        recording, reference = sentence.recording, None
        if recording is not None and can_warp(sentence, [recording, *takes.values()]):
            reference = frames_of(recording.samples, recording.sample_rate)
        for system, take in takes.items():
            head = {"sentence": sentence.id, "text": sentence.text, "system": system, "held_out": take.held_out}
            rows.append(head | {"seconds": take.seconds} | measured(take, reference))

    def by_system(name: str) -> dict[str, np.ndarray]:
        return {system: np.array([row[name] for row in rows if row["system"] == system]) for system in systems}

    estimates = [each for measure in MEASURES for each in estimates_of(measure, by_system(measure.name))]
    if not estimates:
        raise CorpusError("audio files can be measured only against recordings; give those with --corpus")
    notes = []
    if held_out := {row["sentence"] for row in rows if row["held_out"]}:
        notes.append(f"Sentences whose recording is in a voice, and was banned there: {len(held_out)}.")
    if sum(each.measure.name == "join_cost" for each in estimates) > 1:
        notes.append("The cost of a join is by each system's own weights; the steps are on one scale for all.")
    return Results(estimates, rows, notes)
