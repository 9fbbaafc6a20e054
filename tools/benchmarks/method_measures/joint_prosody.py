"""How far the chosen units' F0 is from that of the nearest sequence of recorded syllables."""

from fstsel.selection.path_terms import costs_along, further_machines
from fstsel.selection.search import Machines


def prosodic_costs(machines: Machines) -> list[float]:
    machines.preset["path.prosody"]  # declares the method under a preset that does not use it
    lattice, best = machines.lattice, machines.best
    columns = (lattice.candidates.units[best.targets] == best.units[:, None]).argmax(axis=1)
    labels = 1 + best.targets * lattice.target_cost.shape[1] + columns
    costs = costs_along(further_machines(lattice, {"prosody": 1.0})["prosody"], labels)
    return costs[costs > 0].tolist()


MEASURES = {"joint-prosody": ("prosodic and tie cost a syllable", prosodic_costs)}
