"""The classes of token that are words, names, codes and symbols, with their costs."""

from fstsel.text.rules import costing

from . import abbreviation, word

RULES = {
    "space": costing(0.01, word.space),
    "word": costing(1.1, word.word),
    "letters": costing(1.0, word.letters),
    "punctuation": costing(0.5, word.punctuation),
    "abbreviation": costing(0.9, abbreviation.abbreviation),
    "symbol": costing(2.0, word.symbol),
}
