"""Target cost terms: how unlike its target each candidate is. A term gives (targets, K) costs, none negative."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fstsel.selection.targets import Targets
from fstsel.voice import layout
from fstsel.voice.context import Column

Costs = np.ndarray


@dataclass(frozen=True)
class Candidates:
    """K units for each target. What terms need of them is fetched once, when first asked for."""

    targets: Targets
    units: np.ndarray  # (targets, K)

    @cached_property
    def features(self) -> np.ndarray:
        """(targets, K, features) z-scores."""
        return self.targets.voice.features[self.units] * np.float32(1 / layout.STEPS_PER_DEVIATION)

    @cached_property
    def contexts(self) -> np.ndarray:
        """(targets, K, columns)"""
        return self.targets.voice.contexts.take(self.units, axis=0)

    @cached_property
    def squared_errors(self) -> np.ndarray:
        errors = self.features - self.targets.means[:, None]
        return np.square(errors, out=errors)

    def distance(self, columns: np.ndarray) -> Costs:
        """The mean over some features of the squared error, each in units of its predicted variance."""
        return (self.squared_errors @ (self.targets.precisions * columns)[:, :, None])[:, :, 0]


TargetTerm = Callable[[Candidates], Costs]
TARGET_TERMS: dict[str, TargetTerm] = {}


def target_term(name: str) -> Callable[[TargetTerm], TargetTerm]:
    return lambda term: TARGET_TERMS.setdefault(name, term)


def target_costs(candidates: Candidates, weights: Mapping[str, float]) -> dict[str, Costs]:
    targets = candidates.targets
    costs = {name: weight * TARGET_TERMS[name](candidates) for name, weight in weights.items()}
    for name, factors in targets.preset.phone_factors.items():
        if name in costs:
            by_phone = np.array([factors.get(phone, 1) for phone in targets.voice.phone_set.names], np.float32)
            costs[name] = costs[name] * by_phone[targets.contexts[:, Column.PHONE], None]
    return costs


def _averaging(columns: np.ndarray) -> np.ndarray:
    return (columns / columns.sum()).astype(np.float32)


_SPECTRUM = _averaging(layout.columns_of(layout.SPECTRUM))
_ENERGY = _averaging(layout.columns_of(layout.ENERGY))
_PITCH = _averaging(layout.columns_of(layout.LOG_F0))
_DURATION = _averaging(np.arange(layout.WHOLE) == layout.DURATION)


@target_term("spectrum")
def spectrum(candidates: Candidates) -> Costs:
    return candidates.distance(_SPECTRUM)


@target_term("energy")
def energy(candidates: Candidates) -> Costs:
    return candidates.distance(_ENERGY)


@target_term("pitch")
def pitch(candidates: Candidates) -> Costs:
    return candidates.distance(_PITCH)


@target_term("duration")
def duration(candidates: Candidates) -> Costs:
    return candidates.distance(_DURATION)


def _mismatch_weights() -> np.ndarray:
    """(2, columns): what a difference in each column costs a left half, and a right half."""
    weights = np.full((2, len(Column)), 0.08, np.float32)
    weights[:, [Column.STRESS, Column.ENDING]] = 0.5
    weights[:, [Column.WORD_EDGE, Column.SYLLABLE_PART]] = 0.25
    # A half is coloured most by the phone that it touches.
    quinphone = np.array([0.15, 1.5, 0, 0.4, 0.05])
    weights[:, Column.BEFORE_PREVIOUS : Column.AFTER_NEXT + 1] = quinphone, quinphone[::-1]
    return weights


_MISMATCH_WEIGHTS = _mismatch_weights()


@target_term("context")
def context_mismatch(candidates: Candidates) -> Costs:
    wanted = candidates.targets.contexts
    differs = (candidates.contexts != wanted[:, None]).astype(np.float32)
    return (differs @ _MISMATCH_WEIGHTS[wanted[:, Column.HALF], :, None])[:, :, 0]


@target_term("penalty")
def penalty(candidates: Candidates) -> Costs:
    """The doubt that the voice's build cast on the unit."""
    return candidates.targets.voice.penalties[candidates.units] * np.float32(1 / layout.STEPS_PER_PENALTY)
