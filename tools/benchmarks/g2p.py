"""A G2P model's word error rate: the share of words whose phones, without stress, match none of their references."""

import argparse
import time
from collections import defaultdict
from pathlib import Path

from fstsel.authoring.g2p.training import read_dictionary
from fstsel.system.files import SHIPPED_GRAMMARS
from fstsel.text.pronunciation.g2p import G2P


def unstressed(phones: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(phone.rstrip("012") for phone in phones)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("test", type=Path, help="a dictionary of words that the model was not trained on")
    parser.add_argument("--model", type=Path, default=SHIPPED_GRAMMARS / "en" / "g2p.npz")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="use every Nth word")
    options = parser.parse_args()
    references = defaultdict(set)
    for word, phones in read_dictionary(options.test):
        references[word].add(unstressed(phones))
    words = list(references)[:: options.every]

    G2P.read(options.model)  # fills the cache
    began = time.process_time()
    model = G2P.read(options.model)
    loaded = time.process_time()
    wrong = sum(unstressed(model.pronounce(word)) not in references[word] for word in words)
    word_ms = 1000 * (time.process_time() - loaded) / len(words)
    print(f"word error rate {wrong / len(words):.2%} on {len(words):,} words")
    print(f"CPU time: {1000 * (loaded - began):.0f} ms to load, {word_ms:.1f} ms a word")


if __name__ == "__main__":
    main()
