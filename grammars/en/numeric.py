"""The classes of token that are quantities, with their costs."""

from fstsel.text.rules import costing

from . import cardinal, decimal, money, ordinal, time, year

RULES = {
    "cardinal": costing(1.1, cardinal.cardinal),
    "ordinal": costing(1.0, ordinal.ordinal),
    "decimal": costing(1.0, decimal.decimal),
    "year": costing(1.0, year.year),
    "time": costing(1.0, time.time),
    "money": costing(1.0, money.money),
    "digits": costing(1.5, cardinal.digits),
}
