"""Joint prosodic and segmental selection (Clark and King, 2006): a second lattice, of syllables, tied to the first."""

from collections.abc import Mapping

import numpy as np

from fstsel.fst.packing import Machine, arc_table
from fstsel.selection.numbering import candidate_state
from fstsel.selection.path_terms import path_term
from fstsel.selection.targets import Targets
from fstsel.selection.unit_lattice import UnitLattice
from fstsel.voice import layout
from fstsel.voice.context import CODA, NUCLEUS, ONSET, RIGHT, Column
from fstsel.voice.derived import derived
from fstsel.voice.phones import SILENCE, PhoneSet
from fstsel.voice.voice import Voice

# The six places of a syllable in its word or phrase, by the syllables before and after it, each counted up to two.
IF, IP, I, FS, F, M = range(6)  # noqa: E741
_PLACES = np.array([[IF, IP, I], [FS, M, M], [F, M, M]])
UNVOICED, VOICED, SONORANT = range(3)  # van Santen and Hirschberg's classes of onsets and codas
_SONORANTS = ("nasal", "liquid", "glide", "vowel")
# How many syllables of the right kind are scored for each target.
SCORED = 256


def describe_syllables(phones: np.ndarray, phone_set: PhoneSet) -> dict[str, np.ndarray]:
    """From the contexts of phones in order: each syllable's nucleus, first and last phone, kind and features."""
    part, phone = phones[:, Column.SYLLABLE_PART], phones[:, Column.PHONE]
    begins = (phones[:, Column.WORD_EDGE] & 1 > 0) | (phone == SILENCE)
    begins[1:] |= (part[1:] != CODA) & (part[:-1] != ONSET)
    firsts, syllable = np.flatnonzero(begins), begins.cumsum() - 1
    nuclei = np.flatnonzero((part == NUCLEUS) & (phone != SILENCE))
    by_phone = [
        SONORANT if entry["class"] in _SONORANTS else int(entry.get("voiced") is True) for entry in phone_set.entries
    ]
    onset, coda = (np.maximum.reduceat(np.array(by_phone)[phone] * (part == edge), firsts) for edge in (ONSET, CODA))
    own, rows = syllable[nuclei], phones[nuclei].astype(int)

    def place(before: Column, after: Column) -> np.ndarray:
        return _PLACES[np.minimum(rows[:, before], 2), np.minimum(rows[:, after], 2)]

    in_phrase = place(Column.SYLLABLES_BEFORE_IN_PHRASE, Column.SYLLABLES_AFTER_IN_PHRASE)
    in_word = place(Column.SYLLABLES_BEFORE_IN_WORD, Column.SYLLABLES_AFTER_IN_WORD)
    return {
        "nucleus": nuclei,
        "first": firsts[own],
        "last": np.append(firsts[1:], len(phones))[own] - 1,
        # In the order in which they are given up, the last first, when a voice has no such syllable.
        "kind": in_phrase << 6 | rows[:, Column.PHRASE] << 3 | in_word,
        "features": np.column_stack((rows[:, Column.STRESS] > 0, onset[own], coda[own])),
    }


def _inventory(voice: Voice) -> dict[str, np.ndarray]:
    """The voice's syllables, sorted by kind and features, with log F0 at their start, tie point and end."""
    halves = np.flatnonzero(voice.contexts[:, Column.HALF] == RIGHT)
    found = describe_syllables(voice.contexts[halves], voice.phone_set)
    places = np.column_stack((halves[found["first"]] - 1, halves[found["nucleus"]], halves[found["last"]] + 1))
    keys = found["kind"] << 6 | found["features"] @ [16, 4, 1]
    order = keys.argsort(kind="stable")
    pitch = voice.features[places[order], layout.LOG_F0] * np.float32(1 / layout.STEPS_PER_DEVIATION)
    return {"keys": keys[order], "features": found["features"][order], "pitch": pitch}


def _syllable_candidates(
    wanted: Mapping[str, np.ndarray], inventory: Mapping[str, np.ndarray], count: int
) -> tuple[np.ndarray, np.ndarray]:
    """(syllables, count) twice: places in the inventory, and their target costs."""
    keys = wanted["kind"] << 6 | wanted["features"] @ [16, 4, 1]
    spans = 1 << np.array([6, 9, 12, 15])
    firsts, ends = (inventory["keys"].searchsorted((keys[:, None] & -spans) + side) for side in (0, spans))
    rows, level = np.arange(len(keys)), (ends > firsts).argmax(axis=1)
    first, end = firsts[rows, level], ends[rows, level]
    start = np.maximum(np.minimum(inventory["keys"].searchsorted(keys) - count, end - SCORED), first)
    scored = np.minimum(start[:, None] + np.arange(SCORED), end[:, None] - 1)
    costs = (inventory["features"][scored] != wanted["features"][:, None]).mean(axis=2, dtype=np.float32)
    padding = np.diff(scored, axis=1, prepend=-1) == 0
    best = (costs + padding).argsort(axis=1, kind="stable")[:, :count]
    return np.take_along_axis(scored, best, axis=1), np.take_along_axis(costs, best, axis=1)


def _syllables_before(targets: Targets, tied: list[int]) -> list[tuple[int, int]]:
    """Each target with each syllable that can be the last one entered before it; -1 is none yet."""
    before: list[set[int]] = [set() for _ in tied]
    for first in targets.first.tolist():
        before[first].add(-1)
    for left, right in targets.steps.tolist():
        before[right] |= {tied[left]} if tied[left] >= 0 else before[left]
    return [(target, syllable) for target, syllables in enumerate(before) for syllable in sorted(syllables)]


@path_term("prosody")
def syllable_lattice(lattice: UnitLattice) -> Machine:
    """The lattice of syllable candidates, as a path term. It advances at each rhyme's first diphone."""
    targets, width = lattice.candidates.targets, lattice.target_cost.shape[1]
    voice, preset, count = targets.voice, targets.preset, targets.preset["prosody.candidates"]
    inventory = derived(voice, "syllables-1", lambda: _inventory(voice))
    wanted = describe_syllables(targets.phones.contexts, voice.phone_set)
    chosen, target_costs = _syllable_candidates(wanted, inventory, count)
    start_pitch, tie_pitch, end_pitch = inventory["pitch"][chosen].transpose(2, 0, 1)

    by_node = np.full(len(targets.phones.contexts), -1)
    by_node[wanted["nucleus"]] = np.arange(len(chosen))
    tied = np.where(targets.contexts[:, Column.HALF] == RIGHT, by_node[targets.phones.links.ravel()], -1)
    target, previous = np.array(_syllables_before(targets, tied.tolist())).T
    labels = candidate_state(target[:, None], np.arange(width), width)
    states = np.where(previous[:, None] < 0, 0, candidate_state(previous[:, None], np.arange(count), count))
    # The start state stands for all of a row's; it needs its arcs only once.
    is_distinct = (previous[:, None] >= 0) | (np.arange(count) == 0)

    pair, state = np.nonzero(is_distinct & (tied[target] < 0)[:, None])
    waiting = np.broadcast_arrays(states[pair, state, None], labels[pair], np.float32(0), states[pair, state, None])

    pair, state = np.nonzero(is_distinct & (tied[target] >= 0)[:, None])
    entered, unit_pitch = tied[target[pair]], lattice.candidates.features[target[pair], :, layout.LOG_F0]
    joins = np.abs(end_pitch[previous[pair], state, None] - start_pitch[entered]) * (previous[pair, None] >= 0)
    own = preset["prosody.target"] * target_costs[entered] + preset["prosody.join"] * joins
    ties = preset["prosody.tie"] * np.abs(unit_pitch[:, :, None] - tie_pitch[entered, None, :])
    reached = candidate_state(entered[:, None, None], np.arange(count), count)
    moving = np.broadcast_arrays(states[pair, state, None, None], labels[pair, :, None], own[:, None] + ties, reached)

    sources, label, weights, nexts = (
        np.concatenate((a.ravel(), b.ravel())) for a, b in zip(waiting, moving, strict=True)
    )
    return Machine(sources, arc_table(label, label, weights, nexts), np.zeros(1 + chosen.size, np.float32))
