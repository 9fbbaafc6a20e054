"""The English grammar: every class of token, with the cost of reading one token that way.

The cheapest reading of the whole sentence wins. Most tokens cost about 1, so a rule that reads several at once beats
their separate readings, and the fractions rank rules that match the same text.
"""

from . import numeric, verbal

RULES = verbal.RULES | numeric.RULES
