"""The unit lattice U: target ids in, unit ids out, and on each arc the unit's target cost plus the join into it.

State 0 is the silence before the sentence; each other state means that one candidate was just said.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fstsel.fst.packing import FORWARD, INPUT_SORTED, NO_EPSILONS, Fst, Machine, arc_table, pack
from fstsel.selection.beam import uses_beam
from fstsel.selection.candidates import repeated
from fstsel.selection.join_costs import join_costs, silence_costs, total_join_cost
from fstsel.selection.numbering import candidate_state, is_inside_unit, target_of_state
from fstsel.selection.target_costs import Candidates, Costs, target_costs, total_target_cost
from fstsel.selection.targets import Targets
from fstsel.voice import layout

# Join terms that price the joins inside a phone or diphone. With one in use, those joins keep their arcs.
SPLITTING_TERMS: set[str] = set()


@dataclass(frozen=True)
class UnitLattice:
    candidates: Candidates
    from_silence: Costs  # (first targets, K)
    to_silence: Costs  # (last targets, K)
    target_cost: Costs  # (targets, K); infinite for padding
    arc_weights: Costs  # (steps, K, K); infinite where there is no arc

    @cached_property
    def target_terms(self) -> dict[str, Costs]:
        """Each target term's weighted costs.

        Each (targets, K), weighted. The search needs only the terms' sum, so they wait for a report to ask.
        """
        return target_costs(self.candidates, self.candidates.targets.preset.weights("target"))

    @cached_property
    def join_terms(self) -> dict[str, Costs]:
        """Each join term's weighted costs, (steps, K, K)."""
        return join_costs(self.candidates, self.candidates.targets.join_weights)

    def fst(self, by_candidate: bool = False) -> Fst:
        """U as an FST. With `by_candidate`, arcs output the state they enter, not its unit, for path terms to read."""
        targets, units = self.candidates.targets, self.candidates.units
        count = units.shape[1]
        opening = self.target_cost[targets.first] + self.from_silence
        first, entered = np.nonzero(opening < np.inf)
        kept = np.flatnonzero(self.arc_weights < np.inf).astype(np.int32)
        rows = kept // count
        states = candidate_state(targets.steps.T[:, :, None], np.arange(count), count).reshape(2, -1)
        sources = np.concatenate((np.zeros(len(first), int), states[0].take(rows)))
        onward = states[1, ::count].repeat(count).take(rows) + (kept - count * rows)
        reached = np.concatenate((candidate_state(targets.first[first], entered, count), onward))
        weights = np.concatenate((opening[first, entered], self.arc_weights.take(kept)))

        order = sources.argsort(kind="stable")
        reached = reached.take(order)
        said = reached if by_candidate else (1 + units).take(reached - 1)
        arcs = arc_table(1 + target_of_state(reached, count), said, weights.take(order), reached)
        finals = np.full(1 + units.size, np.inf, np.float32)
        finals[1:].reshape(units.shape)[targets.last] = self.to_silence
        return pack(Machine(sources.take(order), arcs, finals), FORWARD | INPUT_SORTED | NO_EPSILONS)


def _keep_cheapest(weights: Costs, count: int) -> None:
    """Prunes each candidate to its cheapest outgoing arcs. All keep some, so a path always survives."""
    if count < weights.shape[2]:
        np.putmask(weights, weights > np.sort(weights, axis=2)[:, :, count - 1, None], np.inf)


def _keep_best_ways_in(weights: Costs, reaching: Costs, count: int) -> None:
    """Prunes each candidate to the arcs by which it is reached most cheaply. Each also keeps its cheapest way on."""
    if count < weights.shape[1]:
        totals = weights + reaching[:, :, None]
        is_dropped = totals > np.sort(totals.transpose(0, 2, 1), axis=2)[:, None, :, count - 1]
        is_dropped.put(weights.argmin(axis=2).ravel() + np.arange(0, weights.size, weights.shape[2]), False)
        np.putmask(weights, is_dropped, np.inf)


def _keep_units_whole(weights: Costs, candidates: Candidates) -> None:
    """Removes the joins inside a diphone or a phone, but from a candidate whose other half is not there."""
    targets = candidates.targets
    before, after = targets.steps.T
    is_inside = is_inside_unit(before, targets.preset["search.units"])
    runs_on = (candidates.units[before, :, None] + 1 == candidates.units[after, None, :]) & (weights < np.inf)
    can_run_on = runs_on.any(axis=2, keepdims=True)
    weights[is_inside[:, None, None] & can_run_on & ~runs_on] = np.inf


def _reaching_costs(weights: Costs, targets: Targets, opening: Costs, width: int = 0) -> Costs:
    """(targets, K): the cheapest way to each candidate. Given a `width`, only so many a target keep their arcs."""
    reached = np.full((len(targets), weights.shape[2]), np.inf, np.float32)
    reached[targets.first] = opening
    for step, (before, after) in zip(weights, targets.steps.tolist(), strict=True):
        if width:
            step[reached[before].argsort(kind="stable")[width:]] = np.inf
        np.minimum(reached[after], (reached[before, :, None] + step).min(axis=0), out=reached[after])
    return reached


def unit_lattice(candidates: Candidates) -> UnitLattice:
    preset = candidates.targets.preset
    targets, padding = candidates.targets, repeated(candidates.units)
    join_weights, silence = targets.join_weights, preset["join.silence"]
    target_cost = total_target_cost(candidates)
    target_cost[padding] = np.inf
    arc_weights = total_join_cost(candidates, join_weights)
    arc_weights += target_cost[targets.steps[:, 1], None, :]
    arc_weights[padding[targets.steps[:, 0]]] = np.inf
    if preset["search.units"] != "half-phone" and SPLITTING_TERMS.isdisjoint(join_weights):
        _keep_units_whole(arc_weights, candidates)
    from_silence = silence * silence_costs(candidates, targets.first, layout.LEFT_EDGE)
    opening = target_cost[targets.first] + from_silence
    if uses_beam(preset):
        reaching = (
            _reaching_costs(arc_weights, targets, opening) if candidates.reaching is None else candidates.reaching
        )
        _keep_best_ways_in(arc_weights, reaching[targets.steps[:, 0]], preset["search.joins"])
    else:
        _keep_cheapest(arc_weights, preset["search.joins"])
        if preset["search.beam"]:
            _reaching_costs(arc_weights, targets, opening, preset["search.beam"])
    to_silence = silence * silence_costs(candidates, targets.last, layout.RIGHT_EDGE)
    return UnitLattice(candidates, from_silence, to_silence, target_cost, arc_weights)
