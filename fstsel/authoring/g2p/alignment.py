"""Many-to-many alignment of letters with phones by expectation maximization (Jiampojamarn et al., 2007)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

Entry = tuple[str, tuple[str, ...]]  # a spelling and its phones
Move = tuple[int, int]  # how many letters and phones a pair takes

ITERATIONS = 8
# A letter may stand for as many phones as this share of the entries needs; the rest are abbreviations, like "mr".
ALIGNED_SHARE = 0.99
# Keeps a pair that one round found no use for from making its words unalignable.
LEAST_PROBABILITY = 1e-12


@dataclass(frozen=True)
class _Batch:
    """Entries with the same numbers of letters and phones, whose lattices have one shape."""

    members: list[int]
    letters: int
    phones: int
    pairs: dict[Move, np.ndarray]  # (letter, phone, entry): the pair that begins there


def align(entries: Sequence[Entry]) -> list[list[Entry]]:
    """Each entry that can be aligned, cut into pairs of letters and phones."""
    needed = [-(-len(phones) // len(spelling)) for spelling, phones in entries]
    most_phones = max(2, int(np.quantile(needed, ALIGNED_SHARE, method="higher")))
    entries = [entry for entry, need in zip(entries, needed, strict=True) if need <= most_phones]
    moves = [*((1, phones) for phones in range(most_phones + 1)), (2, 1)]
    batches, sizes = _batches(entries, moves)
    scores = np.full(len(sizes), 0.1) ** sizes
    for _ in range(ITERATIONS):
        counts = np.zeros(len(sizes))
        for batch in batches:
            _add_expected_counts(batch, scores, counts)
        # A long pair pays once for each step that it saves, or it would win just by making paths shorter.
        scores = np.maximum(counts / counts.sum(), LEAST_PROBABILITY) ** sizes
    log_scores = np.log(scores)
    return [
        _cut(entries[member], path)
        for batch in batches
        for member, path in zip(batch.members, _best_paths(batch, log_scores), strict=True)
    ]


def _chunks(symbols: np.ndarray, length: int, numbers: dict[tuple[int, ...], int]) -> np.ndarray:
    """(place, entry): a number for the `length` symbols that begin at each place."""
    places = len(symbols) - length + 1
    ranks = np.zeros((places, symbols.shape[1]), np.int64)
    chunks: list[tuple[int, ...]] = [()]
    base = int(symbols.max()) + 1
    for offset in range(length):
        keys, inverse = np.unique(ranks * base + symbols[offset : offset + places], return_inverse=True)
        ranks = inverse.reshape(ranks.shape)
        chunks = [(*chunks[key // base], key % base) for key in keys.tolist()]
    return np.array([numbers.setdefault(chunk, len(numbers)) for chunk in chunks])[ranks]


def _batches(entries: Sequence[Entry], moves: Sequence[Move]) -> tuple[list[_Batch], np.ndarray]:
    """The entries' lattices, and the length of the longer side of each pair in them."""
    shapes = defaultdict(list)
    for member, (spelling, phones) in enumerate(entries):
        shapes[len(spelling), len(phones)].append(member)
    # Stress is left out, so that a vowel's forms share their evidence.
    plain: dict[str, int] = {}
    symbols = sorted({phone for _, phones in entries for phone in phones})
    numbers = {phone: plain.setdefault(phone.strip("012ˈˌ"), len(plain)) for phone in symbols}
    chunks: dict[tuple[int, ...], int] = {}
    pairs: dict[tuple[int, int], int] = {}
    batches = []
    for (letter_count, phone_count), members in shapes.items():
        spelled = np.array([list(map(ord, entries[member][0])) for member in members]).T
        said = np.array([[numbers[phone] for phone in entries[member][1]] for member in members]).T
        lattice = {}
        for move in moves:
            if move[0] <= letter_count and move[1] <= phone_count:
                keys = _chunks(spelled, move[0], chunks)[:, None] << 32 | _chunks(said, move[1], chunks)[None]
                found, inverse = np.unique(keys, return_inverse=True)
                known = [pairs.setdefault((key, max(move)), len(pairs)) for key in found.tolist()]
                lattice[move] = np.array(known, np.int32)[inverse].reshape(keys.shape)
        batches.append(_Batch(members, letter_count, phone_count, lattice))
    return batches, np.array([size for _, size in pairs])


def _add_expected_counts(batch: _Batch, scores: np.ndarray, counts: np.ndarray) -> None:
    """Forward-backward over all of the batch's lattices at once."""
    width = batch.phones + 1
    weights = {move: scores[pairs] for move, pairs in batch.pairs.items()}
    forward, backward = np.zeros((2, batch.letters + 1, width, len(batch.members)))
    forward[0, 0] = backward[-1, -1] = 1
    for place in range(batch.letters):
        for (letters, phones), weight in weights.items():
            if place < len(weight):
                forward[place + letters, phones:] += forward[place, : width - phones] * weight[place]
    for place in reversed(range(batch.letters)):
        for (letters, phones), weight in weights.items():
            if place < len(weight):
                backward[place, : width - phones] += backward[place + letters, phones:] * weight[place]
    forward /= np.maximum(forward[-1, -1], np.finfo(float).tiny)
    for (letters, phones), weight in weights.items():
        posterior = forward[:-letters, : width - phones] * weight * backward[letters:, phones:]
        counts += np.bincount(batch.pairs[letters, phones].ravel(), posterior.ravel(), len(counts))


def _best_paths(batch: _Batch, log_scores: np.ndarray) -> list[list[Move]]:
    """Viterbi over all of the batch's lattices at once."""
    width, moves = batch.phones + 1, list(batch.pairs)
    best = np.full((batch.letters + 1, width, len(batch.members)), -np.inf)
    best[0, 0] = 0
    came_by = np.zeros(best.shape, np.int16)
    # Rounded so that sums are exact: then ties, as between the two l's of "ball", always fall the same way.
    steps = [np.round(log_scores[batch.pairs[move]] * 1024) for move in moves]
    for place in range(batch.letters):
        for number, ((letters, phones), step) in enumerate(zip(moves, steps, strict=True)):
            if place < len(step):
                offered, held = best[place, : width - phones] + step[place], best[place + letters, phones:]
                came_by[place + letters, phones:][offered > held] = number
                np.maximum(held, offered, out=held)
    paths = []
    for member in range(len(batch.members)):
        path, letter, phone = [], batch.letters, batch.phones
        while letter:
            path.append(moves[came_by[letter, phone, member]])
            letter, phone = letter - path[-1][0], phone - path[-1][1]
        paths.append(path[::-1])
    return paths


def _cut(entry: Entry, path: Sequence[Move]) -> list[Entry]:
    spelling, phones = entry
    pairs = []
    for letter_count, phone_count in path:
        pairs.append((spelling[:letter_count], phones[:phone_count]))
        spelling, phones = spelling[letter_count:], phones[phone_count:]
    return pairs
