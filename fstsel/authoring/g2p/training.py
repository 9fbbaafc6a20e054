"""From a pronouncing dictionary of any language to a G2P model."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fstsel.authoring.g2p.alignment import Entry, align
from fstsel.authoring.g2p.ngrams import Estimate, estimate
from fstsel.errors import GrammarError
from fstsel.system.files import read_text, replacing
from fstsel.text.other_languages.lexicon import written_entries
from fstsel.text.pronunciation.g2p import letters_of, primary_stresses
from fstsel.text.pronunciation.g2p_model import COST_STEP, PairModel

ORDER = 8
MOST_SYMBOLS = 100  # letters or phones in an entry; a longer line is not a word
# If this share of the entries has one primary stress, every prediction must. Tone numbers fall far short of it.
STRESSED_SHARE = 0.8


def read_dictionary(path: Path) -> list[Entry]:
    """Lines of `word<TAB>phones`, with further variants in further columns, or of CMUdict's `word(2) phones`."""
    if path.suffix.lower() == ".pls":
        return [(word, tuple(phones.split())) for _, word, phones in written_entries(path)]
    entries = []
    for number, line in enumerate(read_text(path, GrammarError).split("\n"), 1):
        line = re.sub(r"(^|\s)#(\s.*|$)", "", line)
        if not line.strip() or line.startswith(";;;"):
            continue
        word, *columns = line.split("\t") if "\t" in line.rstrip() else line.split(maxsplit=1)
        word = re.sub(r"(?<=.)\(\d+\)$", "", word.strip())
        # A column with a number in it is a weight, as in the dictionaries of Kaldi and the Montreal Forced Aligner.
        variants = [tuple(column.split()) for column in columns if not re.fullmatch(r"\s*(\d*\.\d+)?\s*", column)]
        if not word or not variants:
            lacking = f"{word[:40]!r} has no phones" if word else "the word is missing"
            raise GrammarError(f"{path}, line {number}: {lacking}; write a word, a tab, and phones with spaces between")
        if max(len(word), *map(len, variants)) > MOST_SYMBOLS:
            raise GrammarError(f"{path}, line {number}: over {MOST_SYMBOLS} letters or phones; write one word a line")
        entries += [(word, phones) for phones in variants]
    if not entries:
        raise GrammarError(f"{path} has no entries; write a word, a tab and its phones on each line")
    return entries


def train_g2p(entries: Sequence[Entry], output: Path, most_bytes: float, order: int = ORDER) -> int:
    """Writes the model, compactly if the name ends in .npz, else as an OpenFst file. Gives its number of n-grams."""
    with replacing(output) as partial:
        backwards = list(dict.fromkeys((letters_of(word)[::-1], phones[::-1]) for word, phones in entries))
        stressed = sum(primary_stresses(phones) == 1 for _, phones in backwards) >= STRESSED_SHARE * len(backwards)
        words = _add_missing_letters(align(backwards))
        pairs = [("", ()), *sorted({pair for word in words for pair in word})]
        numbers = {pair: number for number, pair in enumerate(pairs)}
        n_grams = estimate([[numbers[pair] for pair in word] for word in words], order)
        while True:
            model = _quantized(n_grams, pairs, stressed)
            data = model.compact() if output.suffix == ".npz" else model.fst().write_to_string()
            if len(data) <= most_bytes:
                break
            if not n_grams.histories.any():
                raise GrammarError(f"the smallest model takes {len(data) / 1e6:.2g} MB; raise --max-mb")
            # A little under the proportional share, so that few rounds are needed.
            n_grams = n_grams.pruned(int(0.98 * len(n_grams.tokens) * most_bytes / len(data)))
        partial.write_bytes(data)
    return len(n_grams.tokens) - 1


def _add_missing_letters(words: list[list[Entry]]) -> list[list[Entry]]:
    """Adds a pair for each letter seen only in a digraph, so that any spelling has a path."""
    pairs = {pair for word in words for pair in word}
    alone = {letters for letters, _ in pairs}
    added = {(letter, phones) for letters, phones in pairs for letter in letters if letter not in alone}
    return words + [[pair] for pair in sorted(added)]


def _quantized(n_grams: Estimate, pairs: Sequence[Entry], stressed: bool) -> PairModel:
    def steps(probabilities: np.ndarray) -> np.ndarray:
        return np.rint(-np.log(probabilities) / COST_STEP).astype(np.int16)

    small = np.min_scalar_type(len(pairs))
    children = np.bincount(n_grams.histories[1:], minlength=len(n_grams.tokens))
    return PairModel(
        letters=np.array([letters for letters, _ in pairs]),
        phones=np.array([" ".join(phones) for _, phones in pairs]),
        stressed=np.array(stressed),
        children=children.astype(small),
        pairs=n_grams.tokens.astype(small),
        costs=steps(n_grams.probabilities),
        back_off_costs=steps(n_grams.back_off_weights()[children > 0]),
    )
