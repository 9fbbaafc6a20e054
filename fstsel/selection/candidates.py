"""Chooses the candidates of each target: by context, then by target cost, then to let recordings run on."""

import numpy as np

from fstsel.errors import SearchError
from fstsel.selection.preset import Preset
from fstsel.selection.steering import Allowed
from fstsel.selection.target_costs import Candidates, target_costs
from fstsel.selection.targets import Targets
from fstsel.voice.context import Column
from fstsel.voice.index import UnitIndex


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


def _index_for(targets: Targets, allowed: Allowed | None) -> UnitIndex:
    if allowed is None:
        return targets.voice.index
    firsts, ends = allowed.index.ranges(targets.contexts)
    for phone in targets.contexts[firsts[:, 0] == ends[:, 0], Column.PHONE]:
        raise SearchError(
            f"the bans leave no path: they take every recording of {targets.voice.phone_set.names[phone]}"
        )
    return allowed.index


def _hold_pinned(targets: Targets, units: np.ndarray) -> None:
    """Makes each pinned unit its target's only candidate."""
    for word, _, first_node in targets.phones.said:
        if word.pinned:
            places = 2 * (targets.phones.links.ravel() - first_node) + targets.contexts[:, Column.HALF]
            inside = (places >= 0) & (places < len(word.pinned))
            units[inside] = np.array(word.pinned)[places[inside], None]


def choose_candidates(targets: Targets, preset: Preset, allowed: Allowed | None = None) -> Candidates:
    """Rows are sorted by unit. Repeats pad the rows of targets with few candidates, and get no arcs."""
    preselected = _index_for(targets, allowed).nearest(targets.contexts, preset["search.preselected"])
    units = _cheapest(targets, preselected, preset["search.candidates"], preset)
    _hold_pinned(targets, units)
    if preset["search.runs"]:
        run_ons = _run_ons(targets, units[:, : preset["search.runs"]])
        units = np.hstack(
            (units, run_ons if allowed is None else np.where(allowed.mask[run_ons], run_ons, units[:, :1]))
        )
        _hold_pinned(targets, units)
    return Candidates(targets, np.sort(units, axis=1))
