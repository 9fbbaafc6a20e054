"""A pair n-gram model as arrays: the compact form that is shipped, and its expansion into an FST."""

import io
import zipfile
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
import pywrapfst

from fstsel.errors import GrammarError
from fstsel.fst.packing import INPUT_SORTED, Fst, Machine, arc_table, as_const, pack

FORMAT_VERSION = 1  # of the compact form, in which no version means 1
COST_STEP = 1 / 16  # in nats
# The names of an FST's symbol tables say that it is such a model, and whether a word has one primary stress.
LETTERS = "letters, last first"
PHONES, STRESSED_PHONES = "phones", "phones, one primary stress"


@dataclass(frozen=True)
class PairModel:
    """A trie of n-grams, sorted by order, history and pair. Node 0 is the empty history; pair 0 is a word's edge."""

    letters: np.ndarray  # of each pair, sorted
    phones: np.ndarray  # of each pair, joined by spaces
    stressed: np.ndarray  # one truth value
    children: np.ndarray  # of each node, how many
    pairs: np.ndarray  # of each node, its last
    costs: np.ndarray  # of each node, in steps
    back_off_costs: np.ndarray  # of each node that has children, in steps

    @staticmethod
    def read(path: Path) -> "PairModel":
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            if (version := int(arrays.get("version", 1))) > FORMAT_VERSION:
                raise GrammarError(f"{path} has G2P version {version}, and this fstsel reads {FORMAT_VERSION}; upgrade")
            return PairModel(*(arrays[field.name] for field in fields(PairModel)))

    def compact(self) -> bytes:
        """An .npz file; unlike numpy's writer, this one is sure to give the same bytes each time."""
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, array in (vars(self) | {"version": np.uint8(FORMAT_VERSION)}).items():
                with archive.open(f"{name}.npy", "w") as member:
                    np.save(member, array)
        return data.getvalue()

    def fst(self) -> Fst:
        """A state for each history, an arc for each n-gram, and an epsilon arc from each history to its suffix."""
        histories = np.concatenate([[0], np.repeat(np.arange(len(self.children)), self.children)])
        suffixes, reached = self._links(histories)
        state = (self.children > 0).cumsum() - 1
        contexts = np.flatnonzero(self.children)[1:]
        steps, ends = np.flatnonzero(self.pairs), np.flatnonzero(self.pairs == 0)[1:]
        letters, inputs = _symbols(self.letters, LETTERS)
        phones, outputs = _symbols(self.phones, STRESSED_PHONES if self.stressed else PHONES)

        epsilons, pairs = np.zeros(len(contexts), np.int32), self.pairs[steps]
        back_offs = arc_table(
            epsilons, epsilons, self.back_off_costs[1:] * COST_STEP, state[reached[suffixes[contexts]]]
        )
        n_grams = arc_table(inputs[pairs], outputs[pairs], self.costs[steps] * COST_STEP, state[reached[steps]])
        sources = state[np.concatenate([contexts, histories[steps]])]
        order = np.argsort(sources, kind="stable")
        finals = np.full(len(contexts) + 1, np.inf, np.float32)
        finals[state[histories[ends]]] = self.costs[ends] * COST_STEP
        machine = Machine(sources[order], np.concatenate([back_offs, n_grams])[order], finals, int(state[reached[1]]))
        fst = pywrapfst.convert(pack(machine, INPUT_SORTED), "vector")
        return as_const(fst.set_input_symbols(letters).set_output_symbols(phones))

    def _links(self, histories: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each node: itself without its first pair, and its longest suffix that has children."""
        keys = histories * len(self.letters) + self.pairs
        keys[0] = -1
        suffixes = np.zeros(len(keys), np.int64)
        reached = np.where(self.children > 0, np.arange(len(keys)), 0)
        start = 1 + int(self.children[0])
        while (stop := int(np.searchsorted(histories, start))) > start:
            level = slice(start, stop)
            suffixes[level] = np.searchsorted(keys, suffixes[histories[level]] * len(self.letters) + self.pairs[level])
            reached[level] = np.where(self.children[level] > 0, reached[level], reached[suffixes[level]])
            start = stop
        return suffixes, reached


def _symbols(sides: np.ndarray, name: str) -> tuple[pywrapfst.SymbolTable, np.ndarray]:
    """The table for one side of the pairs, and each pair's label in it."""
    table = pywrapfst.SymbolTable(name)
    table.add_symbol("<eps>")
    return table, np.array([table.add_symbol(side) if side else 0 for side in sides.tolist()], np.int32)
