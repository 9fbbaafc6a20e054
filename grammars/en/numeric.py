"""The classes of token that are quantities, with their costs.

No two costs are the same where two rules can match the same text. A rule that reads a word of context adds most of that
word's cost itself, so that it decides between readings of one number and does not break up a longer token.
"""

from fstsel.text.normalization.rules import costing

from . import (
    arithmetic,
    cardinal,
    date,
    decimal,
    duration,
    fraction,
    measure,
    money,
    number_range,
    ordinal,
    telephone,
    time,
    year,
)

RULES = {
    "cardinal": costing(1.1, cardinal.bare_cardinal),
    "digits": costing(1.5, cardinal.digits),
    "ordinal": costing(0.9, ordinal.ordinal),
    "ordinal_range": costing(0.94, ordinal.ordinal_range),
    "decimal": costing(0.96, decimal.decimal),
    "signed": costing(0.98, decimal.signed),
    "scaled": costing(0.93, decimal.scaled),
    "fraction": costing(0.92, fraction.fraction),
    "range": costing(1.02, number_range.number_range),
    "year": costing(1.0, year.written_year),
    "decade": costing(0.86, year.decade),
    "quantity": costing(1.07, year.quantity),
    "date": costing(0.8, date.written_date),
    "partial_date": costing(0.83, date.partial_date),
    "time": costing(0.76, time.written_time),
    "duration": costing(0.87, duration.duration),
    "money": costing(0.7, money.written_money),
    "measure": costing(0.89, measure.written_measure),
    "money_before_noun": costing(0.67, money.money_before_noun),
    "measure_before_noun": costing(0.843, measure.measure_before_noun),
    "inches": costing(0.897, measure.inches),
    "temperature": costing(0.82, measure.temperature),
    "kitchen_measure": costing(0.873, measure.kitchen_measure),
    "resolution": costing(0.84, measure.resolution),
    "angle": costing(0.79, measure.angle),
    "dosing": costing(0.81, measure.dosing),
    "record": costing(0.99, number_range.record),
    "nickname": costing(0.97, ordinal.nickname),
    "day_or_month": costing(1.04, date.day_or_month),
    "expiry": costing(1.2, date.expiry),
    "zone_offset": costing(0.78, time.zone_offset),
    "algebra": costing(1.21, arithmetic.algebra),
    "attributive": costing(0.91, measure.attributive),
    "multiplier": costing(0.88, measure.multiplier),
    "telephone": costing(0.75, telephone.written_telephone),
    "digit_groups": costing(0.95, telephone.digit_groups),
    "arithmetic": costing(0.85, arithmetic.arithmetic),
}
