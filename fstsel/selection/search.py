"""The search: the shortest path through T ∘ U."""

from dataclasses import dataclass

import numpy as np
import pywrapfst

from fstsel.fst.packing import Fst
from fstsel.fst.paths import FstPath, best_path
from fstsel.selection.preset import Preset
from fstsel.selection.target_costs import Costs
from fstsel.selection.unit_lattice import UnitLattice
from fstsel.voice.phone_lattice import CHOICES, LENGTH


@dataclass(frozen=True)
class Selection:
    """A path: the targets that it takes, the unit for each, and its whole cost."""

    targets: np.ndarray
    units: np.ndarray
    cost: float

    @staticmethod
    def along(path: FstPath) -> "Selection":
        arcs = path.arcs[path.arcs["input"] > 0]
        return Selection(arcs["input"] - 1, arcs["output"] - 1, path.weight)


def typical_phone_cost(lattice: UnitLattice) -> float:
    """What one more phone adds to a good path through this lattice: two steps on from a target's best candidate."""
    steps = lattice.candidates.targets.steps
    best = lattice.target_cost.argmin(axis=1)[steps[:, 0]]
    return 2 * float(lattice.arc_weights[np.arange(len(steps)), best].min(axis=1).mean())


def choice_costs(lattice: UnitLattice, preset: Preset) -> Costs:
    """(links, choices): the weights on T.

    Costs add up by the half-phone, so a shorter branch would win for being short. It pays for the phones that it lacks.
    """
    weights = np.array([preset[f"grammar.{choice}"] for choice in CHOICES], np.float32)
    weights[LENGTH] *= typical_phone_cost(lattice)
    return lattice.candidates.targets.phones.choices * weights


def target_fst(lattice: UnitLattice, preset: Preset) -> Fst:
    return lattice.candidates.targets.fst(choice_costs(lattice, preset).sum(axis=1))


def compose(lattice: UnitLattice, preset: Preset) -> Fst:
    # Neither machine has epsilons or dead ends, so the filter and the trimming would be wasted.
    return pywrapfst.compose(target_fst(lattice, preset), lattice.fst(), compose_filter="trivial", connect=False)


def search(lattice: UnitLattice, preset: Preset) -> Selection:
    path = best_path(compose(lattice, preset))
    assert path is not None, "pruning leaves every candidate a way on"
    return Selection.along(path)
