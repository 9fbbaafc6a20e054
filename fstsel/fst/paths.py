"""Reading paths out of OpenFst's results."""

from dataclasses import dataclass

import numpy as np
import pywrapfst

from fstsel.fst.packing import Fst, unpack


@dataclass(frozen=True)
class FstPath:
    """The arcs of a path in order, epsilons included, and its whole weight."""

    arcs: np.ndarray
    weight: float


def best_path(fst: Fst, best_first: bool = False) -> FstPath | None:
    machine = unpack(pywrapfst.shortestpath(fst, queue_type="shortest" if best_first else "auto"))
    if machine.start < 0:
        return None
    # OpenFst numbers the states of a single shortest path from its end.
    return FstPath(machine.arcs[::-1], float(machine.arcs["weight"].sum(dtype=np.float64) + machine.finals[0]))


def all_paths(fst: Fst) -> list[FstPath]:
    """Every path of a small acyclic machine, lightest first."""
    machine = unpack(fst)
    if machine.start < 0:
        return []
    firsts = np.searchsorted(machine.sources, np.arange(len(machine.finals) + 1)).tolist()
    nexts, weights, finals = machine.arcs["next"].tolist(), machine.arcs["weight"].tolist(), machine.finals.tolist()
    paths: list[FstPath] = []
    trail: list[int] = []
    pending = [(-1, 0, 0.0)]  # an arc to take, how much of the trail leads to it, and the weight with it
    while pending:
        arc, depth, weight = pending.pop()
        trail[depth:] = [arc] if arc >= 0 else []
        state = nexts[arc] if arc >= 0 else machine.start
        if finals[state] != np.inf:
            paths.append(FstPath(machine.arcs[trail], weight + finals[state]))
        for onward in range(firsts[state + 1] - 1, firsts[state] - 1, -1):
            pending.append((onward, len(trail), weight + weights[onward]))
    return sorted(paths, key=lambda path: path.weight)
