"""Reading paths out of OpenFst's results."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pywrapfst

from fstsel.fst.packing import Fst, Machine, tables


@dataclass(frozen=True)
class FstPath:
    """The arcs of a path in order, epsilons included, and its whole weight."""

    arcs: np.ndarray
    weight: float


def best_path(fst: Fst, best_first: bool = False) -> FstPath | None:
    start, states, arcs = tables(pywrapfst.shortestpath(fst, queue_type="shortest" if best_first else "auto"))
    if start < 0:
        return None
    # OpenFst numbers the states of a single shortest path from its end.
    return FstPath(arcs[::-1], sum(arcs["weight"].tolist(), float(states["final"][0])))


def negated(machine: Machine) -> Machine:
    """The machine whose best path is this one's worst."""
    arcs = machine.arcs.copy()
    arcs["weight"] *= -1
    return replace(machine, arcs=arcs, finals=np.where(machine.finals < np.inf, -machine.finals, np.inf))


def all_paths(fst: Fst) -> list[FstPath]:
    """Every path of a small acyclic machine, lightest first."""
    start, state_table, arc_table = tables(fst)
    states, arcs = state_table.tolist(), arc_table.tolist()
    paths: list[FstPath] = []
    trail: list[int] = []
    # A state to go to, the arc to it, how much of the trail leads to that arc, and the weight with it.
    pending = [(start, -1, 0, 0.0)] if start >= 0 else []
    while pending:
        state, arc, depth, weight = pending.pop()
        trail[depth:] = [arc] if arc >= 0 else []
        final, first, count, _, _ = states[state]
        if final != math.inf:
            paths.append(FstPath(arc_table.take(trail), weight + final))
        for onward in range(first + count - 1, first - 1, -1):
            pending.append((arcs[onward][3], onward, len(trail), weight + arcs[onward][2]))
    return sorted(paths, key=lambda path: path.weight)
