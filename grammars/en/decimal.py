"""Numbers with a decimal point."""

from functools import cache

from fstsel.text.rules import Rule, rewrite

from .cardinal import cardinal, digits


@cache
def decimal() -> Rule:
    """3.14 → three point one four."""
    return (cardinal() + rewrite(".", " point ") + digits()).optimize()
