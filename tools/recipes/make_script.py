"""Makes grammars/en/script.txt, the script that `fstsel voice script` gives when it has no pool.

The kinds of line are spread through it, so that its first hour or two is a balanced script too.
"""

import random
import string
from collections.abc import Sequence
from pathlib import Path

from fstsel.building.scripts.covering import choose_script, complete_script, pool_texts, read_pool

ROOT = Path(__file__).parents[2]
POOL, SHORT_POOL = Path(__file__).with_name("script_pool"), ROOT / "voices" / "lj" / "pool"
SCRIPT = ROOT / "grammars" / "en" / "script.txt"
SHORT_SENTENCES = 1700
# Labels, spelling, lists and questions all come within this share of the script, so that a shorter voice has them too.
EARLY_SHARE = 0.5
DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "oh")


def strings_of(symbols: Sequence[str], length: int, rng: random.Random) -> list[tuple[str, ...]]:
    """Strings in which each symbol stands once at each place."""
    return list(zip(*(rng.sample(symbols, len(symbols)) for _ in range(length)), strict=True))


def spelling_lines() -> list[str]:
    rng, letters = random.Random(0), string.ascii_uppercase
    lines = [f"{symbol.capitalize()}." for symbol in (*letters, *DIGITS)]
    lines += [".".join(each) + "." for length in (3, 4) for each in strings_of(letters, length, rng)]
    lines += [", ".join(each) + "." for each in strings_of(letters, 3, rng)]
    for lengths in ((3,), (4,), (3, 4), (3, 3, 4)):
        groups = zip(*(strings_of(DIGITS, length, rng) for length in lengths), strict=True)
        lines += [", ".join(map(" ".join, number)).capitalize() + "." for number in groups]
    return lines + [f"{a}{rng.randrange(10)}{b}{rng.randrange(10)}." for a, b in strings_of(letters, 2, rng)]


def lines_of(pattern: str) -> list[str]:
    return [line for path in sorted(POOL.glob(pattern)) for line in pool_texts(path) if line]


def kinds() -> list[tuple[list[str], float]]:
    """Each kind of line, the most useful first, with the share of the script that it is spread over."""
    prose, short = read_pool(lines_of("prose-*.txt")), read_pool(pool_texts(SHORT_POOL))
    # First the short sentences with diphones that the prose lacks, then coverings of all diphones.
    chosen = dict.fromkeys([*complete_script(prose, short), *choose_script(short, hours=10)])
    return [
        ([line.text for line in choose_script(prose, hours=10)], 1.0),
        ([line.text for line in chosen][:SHORT_SENTENCES], 1.0),
        *((lines_of(f"{kind}.txt"), EARLY_SHARE) for kind in ("labels", "lists", "questions")),
        (spelling_lines(), EARLY_SHARE),
    ]


def main() -> None:
    placed = [(share * (n + 0.5) / len(lines), line) for lines, share in kinds() for n, line in enumerate(lines)]
    SCRIPT.write_text("".join(f"{line}\n" for line in dict.fromkeys(line for _, line in sorted(placed))), "utf-8")


if __name__ == "__main__":
    main()
