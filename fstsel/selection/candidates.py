"""Chooses the candidates of each target: by context, then by target cost, then to let recordings run on."""

import numpy as np

from fstsel.selection.preset import Preset
from fstsel.selection.target_costs import Candidates, target_costs
from fstsel.selection.targets import Targets
from fstsel.voice.context import Column


def _cheapest(targets: Targets, units: np.ndarray, count: int, preset: Preset) -> np.ndarray:
    costs = sum(target_costs(Candidates(targets, units), preset.weights("target")).values(), np.zeros(units.shape, "f"))
    costs[repeated(units)] = np.inf
    return np.take_along_axis(units, costs.argsort(axis=1)[:, :count], axis=1)


def _run_ons(targets: Targets, best: np.ndarray) -> np.ndarray:
    """The units that follow and precede, in their recordings, the neighbouring targets' best candidates."""
    previous, following = np.arange(len(targets)), np.arange(len(targets))
    before, after = targets.steps[::-1].T  # where a lattice branches, the usual branch is written last
    previous[after], following[before] = before, after
    half = best[:, : (best.shape[1] + 1) // 2]
    units = np.hstack(
        (best[previous] + 1, best[following] - 1, half[previous[previous]] + 2, half[following[following]] - 2)
    )
    units = units.clip(0, len(targets.voice.features) - 1)
    contexts, wanted = targets.voice.contexts, targets.contexts
    fits = contexts[units, Column.PHONE] == wanted[:, Column.PHONE, None]
    fits &= contexts[units, Column.HALF] == wanted[:, Column.HALF, None]
    return np.where(fits, units, best[:, :1])


def repeated(units: np.ndarray) -> np.ndarray:
    """Marks each unit that is the same as the one before it in its row."""
    marks = np.zeros(units.shape, bool)
    marks[:, 1:] = units[:, 1:] == units[:, :-1]
    return marks


def choose_candidates(targets: Targets, preset: Preset) -> Candidates:
    """Rows are sorted by unit. Repeats pad the rows of targets with few candidates, and get no arcs."""
    preselected = targets.voice.index.nearest(targets.contexts, preset["search.preselected"])
    units = _cheapest(targets, preselected, preset["search.candidates"], preset)
    if preset["search.runs"]:
        units = np.hstack((units, _run_ons(targets, units[:, : preset["search.runs"]])))
    return Candidates(targets, np.sort(units, axis=1))
