"""Writes voices/lj/pool/generated.txt: carrier sentences for the sounds that the written pool is short of.

Words are CMUdict's, preferred by their frequency in pocketsphinx's language model.
"""

import itertools
import random
from collections import Counter, defaultdict
from pathlib import Path

import pocketsphinx

from fstsel.text.front_end import FrontEnd
from fstsel.text.language import english
from tools.recipes.compile_lexicon import cmudict

POOL = Path(__file__).parents[2] / "voices" / "lj" / "pool"
ENOUGH = 3  # instances of a diphone
COMMON_WORDS, WORDS_FOR_TRIPHONES = 12_000, 900
CARRIERS = (
    "{} {} and {} {} came before {} {}.",
    "She wrote {} {} beside {} {} and {} {}.",
    "Is {} {} more like {} {} or {} {}?",
    "We heard {} {} between {} {} and {} {}.",
    "Put {} {} with {} {} under {} {}.",
    "Both {} {} and {} {} go after {} {}.",
)


def grams(phones: tuple[str, ...], size: int) -> set[tuple[str, ...]]:
    return {phones[start : start + size] for start in range(len(phones) - size + 1)}


def common_words() -> dict[str, tuple[str, ...]]:
    model = pocketsphinx.NGramModel.readfile(pocketsphinx.get_model_path("en-us/en-us.lm.bin"))
    # One pronunciation only, so that Piper and the aligner cannot disagree.
    words = {word: ways[0] for word, ways in cmudict().items() if len(ways) == 1 and word.isalpha() and len(word) > 2}
    unwanted = set((POOL / "unwanted.words").read_text(encoding="utf-8").split())
    ranked = sorted(words, key=lambda word: -model.prob([word]))[:COMMON_WORDS]
    return {word: words[word] for word in ranked if not any(word.startswith(stem) for stem in unwanted)}


def main() -> None:
    front_end, words, rng = FrontEnd(english()), common_words(), random.Random(0)
    counts: Counter[tuple[str, ...]] = Counter()
    for path in sorted(set(POOL.glob("*.txt")) - {POOL / "generated.txt"}):
        for utterance in front_end.utterances(path.read_text(encoding="utf-8")):
            phones = tuple(phone for word in utterance.words for phone in word.pronunciations[0].phones)
            counts.update(grams(phones, 2) | grams(phones, 3))

    singles = []
    for word, phones in words.items():
        lacks_diphone = any(counts[gram] < 2 and "2" not in "".join(gram) for gram in grams(phones, 2))
        lacks_triphones = any(not counts[gram] for gram in grams(phones, 3)) and len(phones) <= 5
        if lacks_diphone or (lacks_triphones and len(singles) < WORDS_FOR_TRIPHONES):
            singles.append(word)
            counts.update(grams(phones, 2) | grams(phones, 3))
    rng.shuffle(singles)
    pairs = list(zip(singles[::2], singles[1::2], strict=False))

    ending, beginning = defaultdict(list), defaultdict(list)
    for word, phones in words.items():
        if len(phones) <= 5 and "2" not in phones[0] + phones[-1]:
            ending[phones[-1]].append(word)
            beginning[phones[0]].append(word)
    for last, first in itertools.product(sorted(ending), sorted(beginning)):
        if min(len(ending[last]), len(beginning[first])) >= 8 and counts[last, first] < ENOUGH - 1:
            pairs.append((rng.choice(ending[last][:40]), rng.choice(beginning[first][:40])))
    rng.shuffle(pairs)

    with (POOL / "generated.txt").open("w", encoding="utf-8") as file:
        for carrier, start in zip(itertools.cycle(CARRIERS), range(0, len(pairs) - 2, 3)):
            sentence = carrier.format(*itertools.chain(*pairs[start : start + 3]))
            print(sentence[0].upper() + sentence[1:], file=file)


if __name__ == "__main__":
    main()
