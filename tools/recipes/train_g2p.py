"""Trains grammars/en/g2p.npz and g2p_network.npz. Needs PyTorch, and what compile_lexicon.py needs."""

import argparse
import re
import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fstsel.authoring.g2p.alignment import Entry, align
from fstsel.authoring.g2p.training import read_dictionary, train_g2p
from fstsel.text.pronunciation.g2p import G2P, likeliest, network_path
from fstsel.text.pronunciation.g2p_network import Pair
from tools.recipes.compile_lexicon import ENGLISH, Words, cmudict, own_words, plain
from tools.recipes.g2p_network import train_network
from tools.recipes.misaki_lexicon import read_misaki

Phones = tuple[str, ...]

# More would fit the wheel, but the expanded FST is over ten times the size, and a process must read all of it.
MOST_BYTES = 3e6
EPOCHS = 10
DEVELOPMENT_EVERY = 40  # one word in so many is kept out of training until the network's share is chosen
SHARES = (0, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1)


def stressed_like(phones: Phones, variants: list[Phones]) -> Iterator[Phones]:
    """The phones with the stresses of the nearest variant that has as many vowels, if one has."""
    vowels = sum(phone[0] in "AEIOU" for phone in phones)
    for variant in sorted(variants, key=lambda variant: -sum(map(str.startswith, variant, phones))):
        stresses = [phone[-1] for phone in variant if phone[-1].isdigit()]
        if len(stresses) == vowels:
            yield tuple(phone + stresses.pop(0) if phone[0] in "AEIOU" else phone for phone in phones)
            return


def entries_of(words: Words, left_out: set[str]) -> list[Entry]:
    kept = (word for word in words if word not in left_out and re.fullmatch("[a-z']+", word))
    return sorted((word, phones) for word in kept for phones in words[word])


def aligned(entries: list[Entry]) -> list[list[Pair]]:
    """The entries cut into pairs as the n-gram model cuts them, which is from the end."""
    backwards = align([(word[::-1], phones[::-1]) for word, phones in entries])
    return [[(letters[::-1], phones[::-1]) for letters, phones in pairs[::-1]] for pairs in backwards]


def best_share(model: G2P, references: Words) -> float:
    """The network's share of the cost that gets the fewest of the words wrong."""
    assert model.network
    wrong = dict.fromkeys(SHARES, 0)
    for word, variants in references.items():
        readings, costs = model.readings(word)
        second = model.network.costs(readings)
        for share in SHARES:
            wrong[share] += plain(likeliest(readings, (1 - share) * costs + share * second)) not in variants
    for share, count in wrong.items():
        print(f"share {share}: {count / len(references):.2%} of {len(references):,} development words wrong")
    return min(SHARES, key=wrong.__getitem__)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("misaki", type=Path, help="misaki's wheel")
    parser.add_argument("--leave-out", type=Path, metavar="TSV", help="a dictionary of test words not to train on")
    parser.add_argument("--prefer", type=Path, metavar="TSV", help="unstressed phones to use in place of CMUdict's")
    parser.add_argument("-o", "--output", type=Path, default=ENGLISH / "g2p.npz")
    options = parser.parse_args()
    left_out = {word.lower() for word, _ in read_dictionary(options.leave_out)} if options.leave_out else set()
    known, references = cmudict(), defaultdict(list)
    for word, phones in read_dictionary(options.prefer) if options.prefer else entries_of(known, left_out):
        references[word.lower()].append(plain(phones))
    for word in known.keys() & references.keys() if options.prefer else ():
        known[word] = [way for phones in references[word] for way in stressed_like(phones, known[word])] or known[word]
    development = {word: ways for word, ways in references.items() if not zlib.crc32(word.encode()) % DEVELOPMENT_EVERY}
    modern = {word: [phones] for word, phones in read_misaki(options.misaki).items() if word not in known}
    words, unseen = modern | own_words() | known, left_out | development.keys()

    # The network does without the project's own lists, so that it need not be trained again when they grow.
    dictionaries: tuple[list[list[Pair]], ...] = [], []
    for pairs in aligned(entries_of(known, unseen) + entries_of(modern, unseen)):
        dictionaries["".join(letters for letters, _ in pairs) not in known].append(pairs)
    arrays = train_network(dictionaries, EPOCHS)
    np.savez_compressed(network_path(options.output), share=0, **arrays)
    train_g2p(entries_of(words, unseen), options.output, MOST_BYTES)
    share = best_share(G2P.read(options.output), development)
    np.savez_compressed(network_path(options.output), share=share, **arrays)
    entries = entries_of(words, left_out)
    print(f"{train_g2p(entries, options.output, MOST_BYTES):,} n-grams from {len(entries):,} entries")


if __name__ == "__main__":
    main()
