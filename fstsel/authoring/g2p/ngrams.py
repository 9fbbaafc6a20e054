"""An n-gram model with interpolated modified Kneser-Ney smoothing (Chen and Goodman, 1998), and its pruning."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

BOUNDARY = 0  # the token before and after every word


@dataclass(frozen=True)
class Estimate:
    """A trie of n-grams, sorted by order, history and token. Node 0 is the empty history."""

    histories: np.ndarray  # the node without its last token
    suffixes: np.ndarray  # the node without its first token
    tokens: np.ndarray
    probabilities: np.ndarray
    worth: np.ndarray  # what the training data would lose without it, or without any n-gram that needs it

    def pruned(self, count: int) -> "Estimate":
        """About `count` n-grams, those of most worth; every unigram stays."""
        # The stable sort puts an n-gram after the shorter ones that it needs.
        kept = np.isinf(self.worth)
        kept[np.argsort(-self.worth, kind="stable")[:count]] = True
        number = kept.cumsum() - 1
        links = number[self.histories[kept]], number[self.suffixes[kept]]
        return Estimate(*links, self.tokens[kept], self.probabilities[kept], self.worth[kept])

    def back_off_weights(self) -> np.ndarray:
        """For each node as a history, the factor on its suffix's probabilities that makes its own sum to one."""
        own, shorter = (
            np.maximum(1 - np.bincount(self.histories[1:], mass[1:], len(mass)), 1e-12)
            for mass in (self.probabilities, self.probabilities[self.suffixes])
        )
        return own / shorter


def estimate(words: Sequence[Sequence[int]], order: int) -> Estimate:
    """The model of words whose tokens are numbered from 1."""
    histories, suffixes, tokens, counts, levels = _count(words, order)
    # Kneser-Ney counts the tokens that an n-gram follows, except where none can come before it.
    followed = np.bincount(suffixes, minlength=len(counts))
    adjusted = np.where(followed > 0, followed, counts)
    probabilities = np.full(len(counts), 1 / (levels[0].stop - 1))
    for level in levels:
        seen, history = adjusted[level], histories[level]
        discounts = _discounts(seen)[np.minimum(seen, 3) - 1]
        total, spared = np.bincount(history, seen)[history], np.bincount(history, discounts)[history]
        probabilities[level] = (seen - discounts + spared * probabilities[suffixes[level]]) / total

    # Seymore and Rosenfeld's weighted difference.
    worth = counts * np.abs(np.log(probabilities / probabilities[suffixes]))
    worth[: levels[0].stop] = np.inf
    for level in reversed(levels):
        np.maximum.at(worth, histories[level], worth[level].copy())
        np.maximum.at(worth, suffixes[level], worth[level].copy())
    return Estimate(histories, suffixes, tokens, probabilities, worth)


def _count(
    words: Sequence[Sequence[int]], order: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, list[slice]]:
    """The trie's histories, suffixes, tokens and counts, and the nodes of each order."""
    text = np.array([token for word in words for token in (BOUNDARY, *word, BOUNDARY)])
    lengths = np.array([len(word) + 2 for word in words])
    depths = np.arange(len(text)) - np.repeat(lengths.cumsum() - lengths, lengths)
    vocabulary = int(text.max()) + 1
    ending = np.zeros(len(text), np.int64)  # the n-gram of the last order done that ends at each place
    columns, levels, size = [np.zeros((4, 1), np.int64)], [], 1
    for depth in range(min(order, lengths.max())):
        places = np.flatnonzero(depths >= depth)
        keys, inverse, counts = np.unique(
            ending[places - 1] * vocabulary + text[places], return_inverse=True, return_counts=True
        )
        suffixes = np.empty_like(keys)
        suffixes[inverse] = ending[places]
        ending[places] = size + inverse
        columns.append(np.stack([keys // vocabulary, suffixes, keys % vocabulary, counts]))
        levels.append(slice(size, size + len(keys)))
        size += len(keys)
    histories, suffixes, tokens, counts = np.concatenate(columns, axis=1)
    return histories, suffixes, tokens, counts, levels


def _discounts(counts: np.ndarray) -> np.ndarray:
    """What is taken from a count of 1, 2, and 3 or more."""
    times = np.maximum(np.bincount(np.minimum(counts, 5), minlength=6)[1:5], 1)
    steps = np.arange(1, 4)
    estimated = steps - (steps + 1) * times[0] / (times[0] + 2 * times[1]) * times[1:] / times[:-1]
    return np.clip(estimated, 0.1, 0.98 * steps)  # a small dictionary's estimates can be wild
