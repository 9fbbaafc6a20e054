"""Numbers with a decimal point."""

from functools import cache

from fstsel.grammars.en.cardinal import cardinal, digits
from fstsel.text.rules import Rule, rewrite


@cache
def decimal() -> Rule:
    """3.14 → three point one four."""
    return (cardinal() + rewrite(".", " point ") + digits()).optimize()
