"""Rules that a table cannot list. This is code: fstsel runs it when it compiles the grammar."""

import pynini

from fstsel.blocks import digits, literal, numbers, one_of, rewrite, written


def order_number() -> pynini.Fst:
    """ORD-407 → number four zero seven."""
    return rewrite("ORD-", "number ") + (numbers(0, 999, width=3) @ digits())


def rewrites() -> pynini.Fst:
    """Written tokens to spoken words, beside those of rewrites.tsv."""
    return order_number()


def prompts() -> pynini.Fst:
    """The sentences that the application sends."""
    news = one_of(literal("DLYD"), literal("has left ") + one_of(literal("HQ"), literal("WH2")))
    return literal("Order ") + written(order_number()) + literal(" ") + news + literal(".")
