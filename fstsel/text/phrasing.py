"""Where a sentence's phrases end, how, and where it may pause."""

import itertools
import re
from collections.abc import Sequence

from fstsel.text.language import Language
from fstsel.text.normalizer import Break, Token
from fstsel.voice.utterance import Pause, Phrase

# A pause without punctuation is offered only with this many words of the phrase on both sides of it.
WORDS_AROUND_PAUSE = 5

_CLOSING = re.compile(r"\W*$")


def sentence_type(text: str, tokens: Sequence[Token], language: Language) -> Phrase:
    closing = _CLOSING.findall(text.rstrip()[-8:])[0]
    if "?" in closing:
        openers = [tokens[0], *(after for token, after in itertools.pairwise(tokens) if token.break_after)]
        asks_wh = any(token.word.partition("'")[0] in language.words("wh_words") for token in openers)
        return Phrase.WH_QUESTION if asks_wh else Phrase.YES_NO_QUESTION
    return Phrase.EXCLAMATION if "!" in closing else Phrase.STATEMENT


def phrase(text: str, tokens: Sequence[Token], language: Language) -> list[tuple[Phrase | None, Pause]]:
    """For each token, how the phrase that it ends does so, and whether a pause follows it."""
    result: list[tuple[Phrase | None, Pause]] = []
    since_break = 0
    for place, token in enumerate(tokens[:-1]):
        since_break += 1
        if token.break_after:
            result.append((Phrase.CONTINUING, Pause.ALWAYS if token.break_after == Break.MAJOR else Pause.EXPECTED))
            since_break = 0
            continue
        ahead = tokens[place + 1 : place + 1 + WORDS_AROUND_PAUSE]
        has_room = min(since_break, len(ahead)) >= WORDS_AROUND_PAUSE and not any(t.break_after for t in ahead[:-1])
        may_pause = has_room and ahead[0].start != token.start and ahead[0].word in language.words("clause_openers")
        result.append((None, Pause.POSSIBLE if may_pause else Pause.NEVER))
    return [*result, (sentence_type(text, tokens, language), Pause.ALWAYS)]
