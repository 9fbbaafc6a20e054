"""Preselection by a beam over diphones: it prunes on estimated costs, before the lattice's terms are scored.

Each link's diphones are scored against its target and against the survivors before it, by one matrix product each.
The cheapest to reach survive. The path is not chosen here: OpenFst searches the survivors with the exact costs.
"""

from typing import NamedTuple

import numpy as np

from fstsel.selection.diphone_vectors import (
    Diphones,
    diphones_of,
    join_scales,
    next_phone_costs,
    recorded_diphones,
    target_queries,
)
from fstsel.selection.join_costs import distances
from fstsel.selection.numbering import link_targets
from fstsel.selection.preset import Preset
from fstsel.selection.steering import Allowed, matching_units, pinned_units
from fstsel.selection.target_costs import Candidates
from fstsel.selection.targets import Targets
from fstsel.voice import layout
from fstsel.voice.index import UnitIndex

# A link with fewer recorded diphones than this also gets pairs of halves from different places, so many of them.
FEWEST_DIPHONES, PAIRS = 6, 32


class Survivors(NamedTuple):
    seconds: np.ndarray
    exits: np.ndarray
    costs: np.ndarray  # of the cheapest path to each


def uses_beam(preset: Preset) -> bool:
    return preset["search.preselection"] == "beam" and preset["search.units"] != "phone"


def _paired_halves(
    targets: Targets, link: int, index: UnitIndex, allowed: Allowed | None, pins: np.ndarray
) -> tuple[Diphones, np.ndarray]:
    """Diphones for a link that is rare or pinned, and the estimated cost of the join inside each."""
    voice, both = targets.voice, list(link_targets(link))
    halves = index.nearest(targets.contexts[both], PAIRS)
    first_pin, second_pin = pins[both].tolist()
    if second_pin >= 0:
        halves[1] = second_pin
        if matching_units(targets, np.array([[second_pin - 1]]), allowed, both[:1]).all():
            halves[0, -1] = second_pin - 1
    firsts = np.array(sorted(set(halves[0].tolist())) if first_pin < 0 else [first_pin])
    edges = (voice.features[firsts, layout.RIGHT_EDGE], voice.features[halves[1], layout.LEFT_EDGE])
    steps = distances(*(edge[None] * np.float32(1 / layout.STEPS_PER_DEVIATION) for edge in edges))[0]
    runs_on = matching_units(targets, firsts[None] + 1, allowed, both[1:])[0]
    if second_pin >= 0:
        runs_on &= firsts + 1 == second_pin
    seconds = np.where(runs_on, firsts + 1, halves[1, steps.argmin(axis=1)])
    join = targets.join_weights
    inside = join.get("splice", 0) + join.get("boundary", 0) + 2 * join.get("spectrum", 0) * steps.min(axis=1)
    return diphones_of(voice, firsts, seconds), inside * ~runs_on


def _merged(branches: list[Survivors]) -> Survivors:
    """The survivors of all the links into a phone. Branches differ in length, so each one's best counts as even."""
    evened = [(*branch[:-1], branch.costs - branch.costs.min()) for branch in branches]
    return Survivors(*map(np.concatenate, zip(*evened, strict=True)))


def _cheapest_arrivals(
    before: Survivors, entries: np.ndarray, scales: np.ndarray, fixed: float, continued: list[int]
) -> np.ndarray:
    """The cost of reaching each entry. `continued` has the entry that each survivor's recording runs on into."""
    exits = before.exits * scales
    last = exits[:, -1]  # which meets a 1 in each entry
    last += before.costs + fixed
    arrivals = np.minimum.reduce(exits.dot(entries.T))
    for entry, cost in zip(continued, before.costs.tolist(), strict=True):
        if 0 <= entry < len(entries) and cost < arrivals[entry]:
            arrivals[entry] = cost
    return arrivals


def cheapest_rows(costs: np.ndarray, units: np.ndarray, count: int) -> np.ndarray:
    """The places of the least costs, in rising order of place. Of equals at the limit, those of the lowest units.

    `argpartition` would be as quick, but its choice among equals and its order differ from one CPU to another.
    """
    parted = costs.copy()
    parted.partition(count - 1)
    rows = (costs <= parted[count - 1]).nonzero()[0]
    return rows if len(rows) == count else np.sort(rows[np.lexsort((units[rows], costs[rows]))[:count]])


def _sorted_by_unit(targets: Targets, units: np.ndarray, reaching: np.ndarray) -> Candidates:
    order = units.argsort(axis=1, kind="stable") + np.arange(0, units.size, units.shape[1])[:, None]
    return Candidates(targets, units.take(order), reaching.take(order))


def beam_survivors(targets: Targets, index: UnitIndex, allowed: Allowed | None) -> Candidates:
    """`search.candidates` units for each target, with the estimated cost of reaching each."""
    voice, width = targets.voice, targets.preset["search.candidates"]
    width = min(width, targets.preset["search.beam"] or width)
    recorded, following = recorded_diphones(voice)
    queries, (scales, fixed) = target_queries(targets), join_scales(targets)
    spans = voice.index.diphone_spans(targets.contexts[::2], targets.preset["search.preselected"])
    onward = next_phone_costs(targets, fixed)
    splices, pins = fixed.tolist(), pinned_units(targets)
    is_pinned = (np.maximum(pins[::2], pins[1::2]) >= 0).tolist()
    units, reaching = list[np.ndarray](), list[np.ndarray]()
    arrived: list[list[Survivors]] = [[] for _ in targets.phones.contexts]

    for link, ((source, reached), (start, end)) in enumerate(zip(targets.phones.links.tolist(), spans, strict=True)):
        diphones, rows, count, extra = recorded, slice(start, end), end - start, None
        if allowed is not None:
            is_allowed = allowed.mask[recorded.firsts[rows]] & allowed.mask[recorded.seconds[rows]]
            count, extra = int(is_allowed.sum()), np.where(is_allowed, np.float32(0), np.float32(np.inf))
        if count < FEWEST_DIPHONES or is_pinned[link]:
            diphones, extra = _paired_halves(targets, link, index, allowed, pins)
            rows, count = slice(None), len(extra)
        costs = diphones.sounds[rows].dot(queries[link])
        costs += onward[link].take(diphones.next_phones[rows])
        if extra is not None:
            costs += extra
        if branches := arrived[source]:
            if len(branches) > 1:
                branches[:] = [_merged(branches)]
            before = branches[0]
            if diphones is recorded:
                continued = [row - start for row in following.take(before.seconds).tolist()]
            else:
                runs_on = before.seconds[:, None] + 1 == diphones.firsts
                continued = np.where(runs_on.any(axis=1), runs_on.argmax(axis=1), -1).tolist()
            costs += _cheapest_arrivals(before, diphones.entries[rows], scales[link], splices[link], continued)
        count = min(count, width)
        firsts = diphones.firsts[rows]
        best = cheapest_rows(costs, firsts, count)
        if diphones is not recorded:  # pairs may share a half, whose first place must be its cheapest
            best = best[costs[best].argsort(kind="stable")]
        firsts, seconds, costs = firsts[best], diphones.seconds[rows][best], costs[best]
        arrived[reached].append(Survivors(seconds, diphones.exits[rows].take(best, 0), costs))
        if count < width:
            firsts, seconds, costs = (np.resize(kept, width) for kept in (firsts, seconds, costs))
        units += (firsts, seconds)
        reaching += (costs, costs)
    return _sorted_by_unit(targets, np.array(units, recorded.firsts.dtype), np.array(reaching, np.float32))
