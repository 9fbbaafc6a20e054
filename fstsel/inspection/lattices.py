"""A text's five machines as OpenFst files, with their symbol tables. docs/analysis/lattices.md describes them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pywrapfst

from fstsel.errors import OutputError
from fstsel.fst.packing import Fst, unpack
from fstsel.selection.nbest import TextSearch
from fstsel.system.files import replacing, write_text
from fstsel.voice.context import Column
from fstsel.voice.phone_lattice import WORDING
from fstsel.voice.unit_names import unit_names

EPSILON = "<eps>"
EDGE = "#"  # in place of a phone, beyond either end of a sentence
# Each machine's input and output symbols.
TAPES = {
    "words": ("words", "words"),
    "phones": ("words", "phones"),
    "targets": ("targets", "targets"),
    "units": ("targets", "units"),
    "composed": ("targets", "units"),
}


@dataclass(frozen=True)
class Target:
    """What a label of T stands for. A silence has no word."""

    word: str | None
    previous: str
    phone: str
    following: str
    half: str


def labelled_targets(search: TextSearch) -> dict[int, Target]:
    names, targets = [name or EDGE for name in search.voice.phone_set.names], []
    columns = [Column.PREVIOUS, Column.PHONE, Column.NEXT, Column.HALF]
    for machines in search.sentences:
        phones = machines.targets.phones
        places = phones.said_by_node[phones.links.ravel()].tolist()
        for place, row in zip(places, phones.half_phone_contexts()[:, columns].tolist(), strict=True):
            word = phones.said[place].word.text if place >= 0 else None
            targets.append(Target(word, names[row[0]], names[row[1]], names[row[2]], ("left", "right")[row[3]]))
    return dict(enumerate(targets, 1))


def symbol(text: str) -> str:
    """The text as one field of OpenFst's text formats, unlike that of any other text and unlike epsilon."""

    def escaped(character: str) -> str:
        if character.isprintable() and character not in " %<":
            return character
        return "".join(f"%{byte:02X}" for byte in character.encode(errors="surrogatepass"))

    return "".join(map(escaped, text)) or "%"


def _word_labels(search: TextSearch) -> dict[str, int]:
    words = (said.word.text for machines in search.sentences for said in machines.targets.phones.said)
    return {word: label for label, word in enumerate(dict.fromkeys(words), 1)}


def _transducer(arcs: Iterable[tuple[int, int, int, float, int]]) -> Fst:
    """From (source, input, output, weight, destination). The first state is the start and the last is final."""
    fst = pywrapfst.VectorFst()
    for source, *labels, weight, destination in arcs:
        fst.add_states(max(0, max(source, destination) + 1 - fst.num_states()))
        fst.add_arc(source, pywrapfst.Arc(*labels, weight, destination))
    return fst.set_start(0).set_final(fst.num_states() - 1)


def _word_arcs(search: TextSearch, labels: Mapping[str, int]) -> Iterator[tuple[int, int, int, float, int]]:
    start = 0
    for machines in search.sentences:
        for slot in machines.utterance.slots:
            inner, end = start, start + 1 + sum(len(wording.words) - 1 for wording in slot)
            for wording in slot:
                states = [start, *range(inner + 1, inner + len(wording.words)), end]
                inner += len(wording.words) - 1
                for place, word in enumerate(wording.words):
                    weight = 0.0 if place else wording.weight * machines.preset["grammar.wording"]
                    yield states[place], labels[word.text], labels[word.text], weight, states[place + 1]
            start = end


def _phone_arcs(search: TextSearch, labels: Mapping[str, int]) -> Iterator[tuple[int, int, int, float, int]]:
    """A state for each node of the phone lattices. Its weights are T's, less the wordings' that the words carry."""
    first = 1
    for machines in search.sentences:
        phones = machines.targets.phones
        words = {said.first_node: labels[said.word.text] for said in phones.said}
        outputs = phones.contexts[:, Column.PHONE].tolist()
        weights = np.delete(machines.choice_costs, WORDING, axis=1).sum(axis=1).tolist()
        yield first - 1, 0, outputs[0], 0.0, first
        for (source, node), weight in zip(phones.links.tolist(), weights, strict=True):
            yield first + source, words.get(node, 0), outputs[node], weight, first + node
        first += len(outputs)


def _symbol_table(name: str, symbols: Iterable[tuple[int, str]]) -> pywrapfst.SymbolTable:
    table = pywrapfst.SymbolTable(f"{name}.syms")
    for label, text in [(0, EPSILON), *symbols]:
        table.add_symbol(text, label)
    return table


def _symbol_tables(search: TextSearch, words: Mapping[str, int], unit_fst: Fst) -> dict[str, pywrapfst.SymbolTable]:
    units = np.unique(unpack(unit_fst).arcs["output"])
    symbols: dict[str, Iterable[tuple[int, str]]] = {
        "words": [(label, symbol(word)) for word, label in words.items()],
        "phones": enumerate(map(symbol, search.voice.phone_set.names[1:]), 1),  # 0 is no phone
        "targets": [
            (label, symbol(f"{label}:{target.previous}-{target.phone}+{target.following}:{target.half}"))
            for label, target in labelled_targets(search).items()
        ],
        "units": zip(units.tolist(), unit_names(search.voice, units - 1), strict=True),
    }
    return {name: _symbol_table(name, pairs) for name, pairs in symbols.items()}


def lattices(search: TextSearch) -> dict[str, Fst]:
    """The machines by name, with symbols attached, and sorted so that any composes with the one before it."""
    words = _word_labels(search)
    machines = {
        "words": _transducer(_word_arcs(search, words)),
        "phones": _transducer(_phone_arcs(search, words)),
        "targets": search.target_fst,
        "units": search.unit_fst(),
        "composed": search.composed,
    }
    tables = _symbol_tables(search, words, machines["units"])
    for name, (inputs, outputs) in TAPES.items():
        # What follows the composed machine is a user's acceptor, which then need not be sorted.
        fst = pywrapfst.convert(machines[name], "vector").arcsort("olabel" if name == "composed" else "ilabel")
        machines[name] = fst.set_input_symbols(tables[inputs]).set_output_symbols(tables[outputs])
    return machines


def write_lattices(search: TextSearch, folder: Path) -> None:
    machines = lattices(search)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as cause:
        reason = "it is a file; give a folder" if isinstance(cause, FileExistsError) else cause.strerror
        raise OutputError(f"cannot make the folder {folder}: {reason}") from None
    for name, fst in machines.items():
        with replacing(folder / f"{name}.fst") as partial:
            partial.write_bytes(fst.write_to_string())
        if TAPES[name][1] == name:
            write_text(folder / f"{name}.syms", "".join(f"{text}\t{label}\n" for label, text in fst.output_symbols()))
