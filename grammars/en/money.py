"""Amounts of money."""

from fstsel.text.rules import Rule, delete, insert, one_of, optional, rewrite, weighted

from .alphabet import ANYTHING, DIGIT
from .cardinal import SCALES, cardinal
from .decimal import decimal


def counted(one: str, many: str) -> Rule:
    return rewrite("1", f"one {one}") | ((ANYTHING - "1") @ cardinal()) + insert(f" {many}")


def money() -> Rule:
    """$3.50 → three dollars and fifty cents; $1.5 million → one point five million dollars."""
    whole = (ANYTHING - "0") @ counted(one="dollar", many="dollars")
    cents = delete(".") + ((DIGIT**2 - "00") @ (optional(delete("0")) + counted(one="cent", many="cents")))
    return delete("$") + one_of(
        counted(one="dollar", many="dollars") + optional(delete(".00")),
        whole + insert(" and ") + cents,
        optional(delete("0")) + cents,
        (cardinal() | decimal()) + " " + one_of(*SCALES) + insert(" dollars"),
        weighted(decimal() + insert(" dollars"), 0.5),
    )
