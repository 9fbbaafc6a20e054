"""The classes of token that are words, names, codes and symbols, with their costs."""

from fstsel.text.normalization.rules import costing

from . import abbreviation, address, electronic, letters, markdown, roman, serial, symbol, word

RULES = {
    "space": costing(0.01, word.space),
    # These compete for a run of letters: the more that a rule knows about it, the less it costs.
    "word": costing(1.1, word.word),
    "camel_case": costing(1.09, word.camel_case),
    "joined_words": costing(1.085, letters.joined_words),
    "part_spelled": costing(1.08, letters.part_spelled),
    "letters": costing(1.07, letters.letters),
    "acronym": costing(1.06, letters.acronym),
    "initialism": costing(1.05, letters.initialism),
    "country_us": costing(1.05, letters.country_us),
    "letter_a": costing(1.02, letters.letter_a),
    "initials": costing(1.013, letters.initials),
    "roman": costing(0.97, roman.bare),
    "abbreviation": costing(0.95, abbreviation.abbreviation),
    "dotted_abbreviation": costing(0.94, abbreviation.dotted),
    "title": costing(0.93, abbreviation.title),
    "saint_or_street": costing(0.89, abbreviation.saint_or_street),
    "reference": costing(0.87, abbreviation.reference),
    "ending": costing(0.8, word.ending),
    # These read several tokens at once. They cost more than a quantity, so 5kg is a measure and not a serial number.
    "labelled_roman": costing(1.31, roman.labelled),
    "regnal": costing(1.33, roman.regnal),
    "street_address": costing(1.23, address.street_address),
    "state": costing(1.27, address.state),
    "electronic": costing(1.37, electronic.electronic),
    "version": costing(1.43, serial.version),
    "labelled_code": costing(1.47, serial.labelled),
    "serial": costing(1.73, serial.serial),
    "optional_plural": costing(1.41, word.optional_plural),
    "stressed_word": costing(2.1, letters.stressed_word),
    "bearing": costing(0.99, address.bearing),
    "highway": costing(1.29, serial.highway),
    "naming": costing(0.91, serial.naming),
    "padded": costing(1.39, serial.padded),
    "release": costing(1.35, serial.release),
    "clause_letter": costing(1.51, serial.clause_letter),
    "versus": costing(1.53, abbreviation.versus),
    "option": costing(0.45, symbol.option),
    "inner_sign": costing(1.9, symbol.inner_sign),
    "hyphen": costing(0.003, symbol.hyphen),
    "markdown": costing(0.007, markdown.markdown),
    "punctuation": costing(0.5, symbol.punctuation),
    "slash": costing(0.53, symbol.slash),
    "handle": costing(0.83, electronic.handle),
    "symbol_in_context": costing(0.77, symbol.symbol_in_context),
    "symbol": costing(2.0, symbol.symbol),
}
