"""The unit lattice U: target ids in, unit ids out, and on each arc the unit's target cost plus the join into it.

State 0 is the silence before the sentence; state 1 + K t + k is "candidate k of target t was just said".
"""

from dataclasses import dataclass

import numpy as np

from fstsel.fst.packing import FORWARD, INPUT_SORTED, NO_EPSILONS, Fst, Machine, arc_table, pack
from fstsel.selection.candidates import repeated
from fstsel.selection.join_costs import join_costs, silence_costs
from fstsel.selection.target_costs import Candidates, Costs, target_costs
from fstsel.selection.targets import Targets
from fstsel.voice import layout

# Join terms that price the joins inside a phone or diphone. With one in use, those joins keep their arcs.
SPLITTING_TERMS: set[str] = set()


@dataclass(frozen=True)
class UnitLattice:
    candidates: Candidates
    target_terms: dict[str, Costs]  # each (targets, K), weighted
    join_terms: dict[str, Costs]  # each (steps, K, K), weighted
    from_silence: Costs  # (first targets, K)
    to_silence: Costs  # (last targets, K)
    target_cost: Costs  # (targets, K); infinite for padding
    arc_weights: Costs  # (steps, K, K); infinite where there is no arc

    def fst(self, by_candidate: bool = False) -> Fst:
        """`by_candidate` puts out the state that an arc enters instead of its unit, for further machines to read."""
        targets, units = self.candidates.targets, self.candidates.units
        count = units.shape[1]
        opening = self.target_cost[targets.first] + self.from_silence
        first, entered = np.nonzero(opening < np.inf)
        kept = np.flatnonzero(self.arc_weights < np.inf)
        rows, right = np.divmod(kept, count)
        states = (count * targets.steps[:, :, None] + np.arange(count)).transpose(1, 0, 2)
        sources = np.concatenate((np.zeros(len(first), int), 1 + states[0].ravel()[rows]))
        reached = np.concatenate(
            (count * targets.first[first] + entered, count * targets.steps[rows // count, 1] + right)
        )
        weights = np.concatenate((opening[first, entered], self.arc_weights.ravel()[kept]))

        order = sources.argsort(kind="stable")
        reached = reached[order]
        said = reached if by_candidate else units.ravel()[reached]
        arcs = arc_table(1 + reached // count, 1 + said, weights[order], 1 + reached)
        finals = np.full(1 + units.size, np.inf, np.float32)
        finals[1:].reshape(units.shape)[targets.last] = self.to_silence
        return pack(Machine(sources[order], arcs, finals), FORWARD | INPUT_SORTED | NO_EPSILONS)


def _keep_cheapest(weights: Costs, count: int) -> None:
    """Leaves each candidate its cheapest arcs into each next target. All keep some, so a path always survives."""
    if count < weights.shape[2]:
        weights[weights > np.sort(weights, axis=2)[:, :, count - 1, None]] = np.inf


def _keep_units_whole(weights: Costs, candidates: Candidates) -> None:
    """Removes the joins inside a diphone or a phone, but from a candidate whose other half is not there."""
    targets = candidates.targets
    before, after = targets.steps.T
    is_inside = (before % 2 == 0) == (targets.preset["search.units"] == "diphone")
    runs_on = (candidates.units[before, :, None] + 1 == candidates.units[after, None, :]) & (weights < np.inf)
    can_run_on = runs_on.any(axis=2, keepdims=True)
    weights[is_inside[:, None, None] & can_run_on & ~runs_on] = np.inf


def _keep_beam(weights: Costs, targets: Targets, opening: Costs, width: int) -> None:
    """Lets paths go on from only the candidates of each target that are reached most cheaply."""
    reached = np.full((len(targets), weights.shape[2]), np.inf, np.float32)
    reached[targets.first] = opening
    for step, (before, after) in zip(weights, targets.steps.tolist(), strict=True):
        step[reached[before].argsort(kind="stable")[width:]] = np.inf
        np.minimum(reached[after], (reached[before, :, None] + step).min(axis=0), out=reached[after])


def unit_lattice(candidates: Candidates) -> UnitLattice:
    preset = candidates.targets.preset
    targets, padding = candidates.targets, repeated(candidates.units)
    join_weights = dict(preset.weights("join"))
    silence = join_weights.pop("silence", 0.0)
    target_terms, join_terms = target_costs(candidates, preset.weights("target")), join_costs(candidates, join_weights)
    target_cost = sum(target_terms.values(), np.where(padding, np.float32(np.inf), np.float32(0)))
    leaving = np.where(padding[targets.steps[:, 0], :, None], np.float32(np.inf), np.float32(0))
    arc_weights = leaving + target_cost[targets.steps[:, 1], None, :]
    for costs in join_terms.values():
        arc_weights += costs
    if preset["search.units"] != "half-phone" and SPLITTING_TERMS.isdisjoint(join_terms):
        _keep_units_whole(arc_weights, candidates)
    _keep_cheapest(arc_weights, preset["search.joins"])
    from_silence = silence * silence_costs(candidates, targets.first, layout.LEFT_EDGE)
    if preset["search.beam"]:
        _keep_beam(arc_weights, targets, target_cost[targets.first] + from_silence, preset["search.beam"])
    return UnitLattice(
        candidates,
        target_terms,
        join_terms,
        from_silence,
        silence * silence_costs(candidates, targets.last, layout.RIGHT_EDGE),
        target_cost,
        arc_weights,
    )
