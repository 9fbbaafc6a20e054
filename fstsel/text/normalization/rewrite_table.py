"""rewrites.tsv: literal written and spoken texts, for people who know no pynini."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from fstsel.errors import GrammarError
from fstsel.system.tables import Row, read_table
from fstsel.text.normalization.matching import plain_typography

COLUMNS = (("written",), ("spoken",), ("weight", "cost"), ("wording", "kind"))
HEAVIEST = 10_000


@dataclass(frozen=True, slots=True)
class Rewrite:
    path: Path
    line: int
    written: str
    spoken: str
    weight: float
    is_wording: bool


def _rewrite(path: Path, row: Row) -> Rewrite:
    def mistake(message: str) -> GrammarError:
        return GrammarError(f"{path}, line {row.line}: {message}")

    written, spoken, weight, kind, *rest = [*row.cells, "", "", "", ""]
    if weight.lower() == "wording" and not kind:
        weight, kind = "", weight
    written, spoken = plain_typography(written).text.strip(), plain_typography(spoken).text.strip()
    if not written or not spoken:
        raise mistake("expected the written text, a tab, and the spoken text")
    if not re.search(r"\w", spoken) and (spoken not in ",;" or kind):
        raise mistake(f'{spoken!r} has no word to say; write words, or "," for a pause alone')
    try:
        cost = float(weight.replace(",", ".") or 0)
    except ValueError:
        cost = math.nan
    if not 0 <= cost <= HEAVIEST:
        raise mistake(f"the weight {weight!r} must be a number from 0 to {HEAVIEST:,}, or be left out")
    if kind.lower() not in ("", "wording", "yes", "true", "no", "false") or any(rest):
        raise mistake('after the weight only "wording" may follow; give the table a header row to keep notes in it')
    return Rewrite(path, row.line, written, spoken, cost, kind.lower() in ("wording", "yes", "true"))


def read_rewrites(path: Path) -> list[Rewrite]:
    return [_rewrite(path, row) for row in read_table(path, GrammarError, COLUMNS)]
