"""Between numpy arrays and OpenFst, through the bytes of a ConstFst: a hundred times faster than `add_arc`."""

import struct
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pywrapfst

Fst: TypeAlias = pywrapfst.Fst

_MAGIC = 2125659606
_TYPE = struct.pack("<ii5si8s", _MAGIC, 5, b"const", 8, b"standard")
_COUNTS = struct.Struct("<iiQqqq")  # version, flags, properties, start, states, arcs
_STATE = np.dtype([("final", "<f4"), ("first", "<u4"), ("arcs", "<u4"), ("no_input", "<u4"), ("no_output", "<u4")])
ARC = np.dtype([("input", "<i4"), ("output", "<i4"), ("weight", "<f4"), ("next", "<i4")])

EXPANDED: int = pywrapfst.EXPANDED.value
INPUT_SORTED: int = pywrapfst.I_LABEL_SORTED.value
OUTPUT_SORTED: int = pywrapfst.O_LABEL_SORTED.value
FORWARD: int = (pywrapfst.ACYCLIC | pywrapfst.INITIAL_ACYCLIC | pywrapfst.TOP_SORTED).value
NO_EPSILONS: int = (pywrapfst.NO_EPSILONS | pywrapfst.NO_I_EPSILONS | pywrapfst.NO_O_EPSILONS).value


@dataclass(frozen=True)
class Machine:
    """An FST as arrays. Arcs are in the order of their source states; a state that is not final weighs infinity."""

    sources: np.ndarray
    arcs: np.ndarray
    finals: np.ndarray
    start: int = 0


def arc_table(
    inputs: np.ndarray, outputs: np.ndarray, weights: np.ndarray | float, destinations: np.ndarray
) -> np.ndarray:
    arcs = np.empty(len(inputs), ARC)
    arcs["input"], arcs["output"], arcs["weight"], arcs["next"] = inputs, outputs, weights, destinations
    return arcs


def pack(machine: Machine, properties: int = 0) -> Fst:
    """The machine as a ConstFst. OpenFst trusts `properties`, which saves it a pass, so they must hold."""
    count = len(machine.finals)
    states = np.zeros(count, _STATE)
    leaving = np.bincount(machine.sources, minlength=count)
    states["final"], states["arcs"], states["first"] = machine.finals, leaving, leaving.cumsum() - leaving
    if properties & NO_EPSILONS != NO_EPSILONS:
        states["no_input"] = np.bincount(machine.sources[machine.arcs["input"] == 0], minlength=count)
        states["no_output"] = np.bincount(machine.sources[machine.arcs["output"] == 0], minlength=count)
    counts = _COUNTS.pack(2, 0, EXPANDED | properties, machine.start, count, len(machine.arcs))
    return Fst.read_from_string(b"".join((_TYPE, counts, states.tobytes(), machine.arcs.tobytes())))


def as_const(fst: Fst) -> Fst:
    return pywrapfst.convert(fst, "const")


def unpack(fst: Fst) -> Machine:
    """The arrays of an FST with standard arcs."""
    data = as_const(fst).write_to_string()
    *_, start, state_count, arc_count = _COUNTS.unpack_from(data, len(_TYPE))
    # Counted from the end, since symbol tables may follow the header.
    arcs_at = len(data) - arc_count * ARC.itemsize
    states = np.frombuffer(data, _STATE, state_count, arcs_at - state_count * _STATE.itemsize)
    sources = np.repeat(np.arange(state_count), states["arcs"])
    return Machine(sources, np.frombuffer(data, ARC, arc_count, arcs_at), states["final"], start)


def chain(labels: np.ndarray) -> Fst:
    """The acceptor of one string of labels, none of them zero."""
    states = np.arange(len(labels))
    finals = np.full(len(labels) + 1, np.inf, np.float32)
    finals[-1] = 0
    machine = Machine(states, arc_table(labels, labels, 0, states + 1), finals)
    return pack(machine, FORWARD | INPUT_SORTED | OUTPUT_SORTED | NO_EPSILONS)
