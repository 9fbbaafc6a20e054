"""The English grammar: every class of token, with the cost of reading one token that way.

The cheapest reading of the whole sentence wins. Most tokens cost about 1, so a rule that reads several at once beats
their separate readings, and the fractions rank rules that match the same text.
"""

from collections.abc import Callable

from fstsel.text.rules import Rule, weighted

from . import abbreviation, cardinal, decimal, money, ordinal, time, word, year


def costing(weight: float, rule: Callable[[], Rule]) -> Callable[[], Rule]:
    return lambda: weighted(rule(), weight)


RULES = {
    "space": costing(0.01, word.space),
    "word": costing(1.1, word.word),
    "letters": costing(1.0, word.letters),
    "punctuation": costing(0.5, word.punctuation),
    "abbreviation": costing(0.9, abbreviation.abbreviation),
    "cardinal": costing(1.1, cardinal.cardinal),
    "ordinal": costing(1.0, ordinal.ordinal),
    "decimal": costing(1.0, decimal.decimal),
    "year": costing(1.0, year.year),
    "time": costing(1.0, time.time),
    "money": costing(1.0, money.money),
    "digits": costing(1.5, cardinal.digits),
    "symbol": costing(2.0, word.symbol),
}
