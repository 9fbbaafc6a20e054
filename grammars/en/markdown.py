"""Markdown's marks, which are not said."""

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, literal, one_of, optional, rewrite

from .alphabet import PRINTABLE


def markdown() -> Rule:
    """## Title, - item, > quote, **bold**, _italic_, a rule of dashes, and the address of a [link](a.org)."""
    bullet = one_of("-", "*", "+") + " " + optional(one_of("[ ] ", "[x] ", "[X] "))
    opening = at(Mark.START) + delete(one_of(literal("#") ** (1, 6) + " ", bullet, (literal(">").plus + " ").plus, "|"))
    single = delete(one_of("*", "_"))
    beside_word = one_of(at(Mark.AFTER_LETTER) + single, single + at(Mark.BEFORE_LETTER))
    snake_case = at(Mark.AFTER_LETTER) + delete("_") | delete("_") + at(Mark.BEFORE_LETTER)
    emphasis = one_of(at(Mark.EMPHASIS) + single, at(Mark.LOOSE) + beside_word, snake_case)
    repeated = at(Mark.LOOSE) + delete(
        one_of(*(literal(mark) ** (2, ...) for mark in "*_~#"), literal("=") ** (3, ...), "*" + literal("_").plus)
    )
    inside = (PRINTABLE - one_of("(", ")")).optimize()
    target = delete(literal("](") + (inside | "(" + inside.star + ")").star + ")")
    table_edge = one_of(delete("|") + at(Mark.END), rewrite(" |" + one_of(*"-:|").plus, ","))
    scene_break = at(Mark.START) + delete(one_of(*(mark + literal(f" {mark}").plus for mark in "*#~"))) + at(Mark.END)
    return one_of(opening, scene_break, emphasis, repeated, target, table_edge, delete(one_of("![", "`_", "`__")))
