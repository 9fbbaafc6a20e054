"""URLs, e-mail addresses, file names and paths."""

from functools import cache

from fstsel.text.marks import Mark
from fstsel.text.rules import Rule, at, insert, mapping, one_of, optional, rewrite, table

from .alphabet import DIGIT, LETTER, LOWER, WORDS, in_any_case, listed
from .letters import spelled, word_or_letters
from .serial import code_number

SEPARATORS = {".": "dot", "-": "dash", "_": "underscore", "/": "slash", ":": "colon", "?": "question mark"}


def electronic() -> Rule:
    """help@example.com → help at example dot com; https://a.org/faq → h t t p s colon slash slash a dot org …"""
    return at(Mark.IN_CODE) + at(Mark.WORD_EDGE) + (_shapes() @ _verbatim()) + at(Mark.WORD_EDGE)


def _shapes() -> Rule:
    """Accepts what is surely an address. It ends in a letter, digit or slash, so the sentence keeps its full stop."""
    alphanumeric = one_of(LETTER, DIGIT)
    label = alphanumeric + (optional(one_of("-", "_")) + alphanumeric).star
    host = label + ("." + label).star
    rest = one_of(alphanumeric, *"./-_~:?#@&=+%").star + one_of(alphanumeric, "/")
    path = optional(":" + DIGIT.plus) + optional("/" + optional(rest))
    ending = listed("domains") | one_of("COM", "ORG", "NET", "GOV", "EDU")
    return one_of(
        LETTER.plus + "://" + rest,
        in_any_case(one_of("www.")) + host + path,
        alphanumeric + one_of(alphanumeric, *"._-+&%").star + "@" + host + "." + LETTER ** (2, ...) + path,
        host + "." + ending + path,
        one_of("/", "~/", "./", "../") + LOWER + optional(host) + "/" + rest,
    )


@cache
def _verbatim() -> Rule:
    """Reads every character: runs of letters, runs of digits, and the signs between them."""
    sign = mapping(SEPARATORS) | one_of(*"~#@&=+%") @ table(WORDS / "symbols.tsv")
    special = table(WORDS / "address_words.tsv")
    run = special | (LETTER.plus - listed("address_words") - "a") @ word_or_letters() | spelled(one_of("a"))
    gap = insert(" ")
    run, number = (run + gap).optimize(), (code_number() + gap).optimize()
    label = optional(number) + (run + number).star + optional(run)
    return (label + (sign + gap + label).star).optimize()


def handle() -> Rule:
    """#topic → hashtag topic; .pdf → dot p d f."""
    extension = rewrite(" .", " dot ") + (listed("domains") @ _verbatim())
    return rewrite("#", "hashtag") + at(Mark.BEFORE_LETTER) | extension + at(Mark.WORD_EDGE)
