"""URLs, e-mail addresses, file names and paths."""

from functools import cache

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, insert, literal, mapping, one_of, optional, rewrite, table

from .alphabet import DIGIT, LETTER, LOWER, WORDS, listed
from .letters import spelled, word_or_letters
from .serial import code_number

SEPARATORS = {".": "dot", "-": "dash", "_": "underscore", "/": "slash", ":": "colon", "?": "question mark"}


def electronic() -> Rule:
    """help@example.com → help at example dot com; https://a.org/faq → h t t p s colon slash slash a dot org …"""
    bracketed = delete("<") ** (0, 2) + _address() + delete(">") ** (0, 2)
    return at(Mark.IN_CODE) + at(Mark.WORD_EDGE) + bracketed + at(Mark.WORD_EDGE)


def _address() -> Rule:
    """What is surely an address. It ends in a letter, digit or slash, so the sentence keeps its full stop."""

    def said(*shapes: Rule) -> Rule:
        # Part by part, since the machine for a whole address multiplies the states of its parts.
        return (one_of(*shapes) @ _verbatim()).optimize()

    alphanumeric = one_of(LETTER, DIGIT)
    host = said((alphanumeric.plus + one_of(*".-_")).star + alphanumeric.plus)
    rest = said(one_of(alphanumeric, *"./-_~:?#@&=+%").star + one_of(alphanumeric, "/"))
    path = optional(said(":" + DIGIT.plus)) + optional(said(literal("/")) + optional(rest))
    mailbox = said(alphanumeric + one_of(alphanumeric, *"._-+&%").star + "@")
    opening = said(one_of("http", "https", "ftp", "file", "ssh", "git", "ws", "wss", "HTTP", "HTTPS") + "://")
    root = said(one_of("/", "~/", "./", "../") + LOWER.plus + "/")
    domain = said("." + one_of(listed("domains"), "COM", "ORG", "NET", "GOV", "EDU"))
    sure_host = (mailbox | said(one_of("www.", "WWW."))) + host + said("." + LETTER ** (2, ...))
    return (opening | root) + rest | (sure_host | host + domain) + path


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
