"""Abbreviations."""

from fstsel.grammars.en.alphabet import WORDS
from fstsel.text.rules import Rule, delete, optional, table


def abbreviation() -> Rule:
    """Mrs. → missus; etc. → et cetera."""
    return table(WORDS / "titles.tsv") + optional(delete(".")) | table(WORDS / "abbreviations.tsv")
