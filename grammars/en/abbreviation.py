"""Abbreviations."""

from fstsel.text.rules import Rule, delete, optional, table

from .alphabet import WORDS


def abbreviation() -> Rule:
    """Mrs. → missus; etc. → et cetera."""
    return table(WORDS / "titles.tsv") + optional(delete(".")) | table(WORDS / "abbreviations.tsv")
