"""The phone lattice P: an utterance's wordings, pronunciations and pauses as a graph of phones in context."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fstsel.voice.context import RIGHT, Column, Contexts, Surroundings, silence_row
from fstsel.voice.utterance import LatticeWord, Pause, Pronunciation, Utterance

# The choices that a link can stand for, as the columns of `PhoneLattice.choices`. The last is the number of phones
# by which the branches taken fall short of the longest ones beside them.
CHOICES = ("wording", "variant", "skipped_pause", "added_pause", "length")
WORDING, VARIANT, SKIPPED_PAUSE, ADDED_PAUSE, LENGTH = range(len(CHOICES))


class Said(NamedTuple):
    """One word said one way."""

    word: LatticeWord
    pronunciation: Pronunciation
    first_node: int


@dataclass(frozen=True)
class PhoneLattice:
    """Nodes are phones, numbered so that links lead forward, from the opening silence to the closing one."""

    contexts: np.ndarray  # (nodes, columns)
    said: list[Said]
    said_by_node: np.ndarray  # (nodes,) places in `said`; -1 for silence
    links: np.ndarray  # (links, 2) nodes, sorted by where they lead
    choices: np.ndarray  # (links, len(CHOICES))

    def half_phone_contexts(self) -> np.ndarray:
        """(2 * links, columns): for each link, the right half of the phone it leaves and the left of the next.

        The context across the link is exact. Further context in other words is that of their usual pronunciation,
        which keeps the lattice as small as its diphones.
        """
        pairs = self.contexts[self.links]
        pairs[:, 0, Column.HALF] = RIGHT
        pairs[:, 0, Column.NEXT] = pairs[:, 1, Column.PHONE]
        pairs[:, 1, Column.PREVIOUS] = pairs[:, 0, Column.PHONE]
        return pairs.reshape(-1, len(Column))


# A node that the next word must be linked from, and the choices that the link will carry.
_LooseEnd = tuple[int, tuple[tuple[int, float], ...]]


class _Builder:
    def __init__(self, contexts: Contexts) -> None:
        self.contexts = contexts
        self.rows = [b""]
        self.said: list[Said] = []
        self.said_by_node = [-1]
        self.links: list[int] = []
        self.choices: list[tuple[int, int, float]] = []
        self.pauses: list[int] = []

    def link(self, ends: list[_LooseEnd], *entering: tuple[int, float]) -> None:
        """Links the loose ends to the node that is added next."""
        for node, leaving in ends:
            self.choices += [(len(self.links) // 2, *choice) for choice in leaving + entering if choice[1]]
            self.links += (node, len(self.rows))

    def silence(self, ends: list[_LooseEnd], *entering: tuple[int, float]) -> _LooseEnd:
        self.link(ends, *entering)
        self.pauses.append(len(self.rows))
        self.rows.append(b"")
        self.said_by_node.append(-1)
        return len(self.rows) - 1, ()

    def word(self, ends: list[_LooseEnd], word: LatticeWord, around: Surroundings, last: bool) -> list[_LooseEnd]:
        longest = _longest(word)
        new_ends: list[_LooseEnd] = []
        for pronunciation in word.pronunciations:
            first, count = len(self.rows), len(pronunciation.phones)
            self.link(ends, (VARIANT, pronunciation.weight), (LENGTH, longest - count))
            for node in range(first, first + count - 1):
                self.links += (node, node + 1)
            self.rows += self.contexts.word_rows(pronunciation, around)
            self.said_by_node += [len(self.said)] * count
            self.said.append(Said(word, pronunciation, first))
            new_ends.append((first + count - 1, ()))
        if word.pause == Pause.NEVER or last:
            return new_ends
        pause = self.silence(new_ends, (ADDED_PAUSE, word.pause == Pause.POSSIBLE))
        if word.pause == Pause.ALWAYS:
            return [pause]
        skipping = ((SKIPPED_PAUSE, word.pause == Pause.EXPECTED), (LENGTH, 1))
        return [(node, skipping) for node, _ in new_ends] + [pause]

    def lattice(self) -> PhoneLattice:
        before = dict(zip(self.links[-1::-2], self.links[-2::-2], strict=True))
        after = dict(zip(self.links[-2::-2], self.links[-1::-2], strict=True))
        for node in (0, *self.pauses):
            self.rows[node] = silence_row(
                self.rows[before[node]] if node in before else None, self.rows[after[node]] if node in after else None
            )
        choices = np.zeros((len(self.links) // 2, len(CHOICES)), np.float32)
        for link, choice, amount in self.choices:
            choices[link, choice] += amount
        contexts = np.frombuffer(b"".join(self.rows), np.uint8).reshape(-1, len(Column))
        return PhoneLattice(
            contexts, self.said, np.array(self.said_by_node), np.array(self.links).reshape(-1, 2), choices
        )


def _longest(word: LatticeWord) -> int:
    return max([len(pronunciation.phones) for pronunciation in word.pronunciations])


def _length(words: tuple[LatticeWord, ...]) -> int:
    return sum(_longest(word) for word in words) + sum(word.pause != Pause.NEVER for word in words[:-1])


def phone_lattice(utterance: Utterance, contexts: Contexts) -> PhoneLattice:
    builder = _Builder(contexts)
    usual_words = utterance.words
    usual_surroundings = contexts.surroundings(usual_words)
    ends: list[_LooseEnd] = [(0, ())]
    place = 0
    for slot in utterance.slots:
        following = place + len(slot[0].words)
        slot_ends = []
        for wording in slot:
            surroundings = usual_surroundings
            if wording is not slot[0]:
                surroundings = contexts.surroundings([*usual_words[:place], *wording.words, *usual_words[following:]])
            branch = ends
            if len(slot) > 1:
                shortfall = max(_length(other.words) for other in slot) - _length(wording.words)
                branch = [(node, (*leaving, (WORDING, wording.weight), (LENGTH, shortfall))) for node, leaving in ends]
            for number, word in enumerate(wording.words, place):
                branch = builder.word(branch, word, surroundings[number], last=number == len(surroundings) - 1)
            slot_ends += branch
        ends, place = slot_ends, following
    builder.silence(ends)
    return builder.lattice()
