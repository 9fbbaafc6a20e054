"""The speech of each kind of message. What cannot be read one way is read in a plainer way."""

import html
import sys
from collections.abc import Generator, Iterator

from fstsel.errors import TextError
from fstsel.speech.result import Speech
from fstsel.speechd.messages import MarkedText, has_markup, key_parts, marked_text, pieces
from fstsel.synthesis.options import Options
from fstsel.synthesis.synthesizer import Synthesizer
from fstsel.text.character_names import character_name

# A mark's name stands alone where there is no speech to carry it.
Spoken = Iterator[Speech | str]


def log_failure(error: Exception) -> None:
    """Names only the kind of error, since its message may quote what the user typed."""
    print(f"fstsel: a message could not be spoken as it was sent ({type(error).__name__})", file=sys.stderr)


def _attempt(synthesizer: Synthesizer, text: str, options: Options) -> Generator[Speech, None, bool]:
    """Gives what speech it can, and returns whether it got to the end."""
    try:
        yield from synthesizer.stream(text, **options)
    except TextError:
        return False
    except Exception as error:
        log_failure(error)
        return False
    return True


def _piece(synthesizer: Synthesizer, ssml: str, options: Options) -> Spoken:
    """If the piece fails, its words are tried one by one, and one that still fails is spelled."""
    if (yield from _attempt(synthesizer, ssml, options | {"ssml": True})):
        return
    marked = marked_text(ssml)
    for word in marked.text.split():
        if any(map(str.isalnum, word)) and not (yield from _attempt(synthesizer, word, options)):
            yield from _attempt(synthesizer, word, options | {"spell": True})
    yield from (name for _, name in marked.marks)


def _plain(synthesizer: Synthesizer, marked: MarkedText, options: Options) -> Spoken:
    alone = marked.text.strip() or marked.text
    if len(alone) <= 1:
        yield from (name for place, name in marked.marks if place < len(marked.text))
        if alone:
            yield from _attempt(synthesizer, alone, options)
        yield from (name for place, name in marked.marks if place == len(marked.text))
        return
    for piece in pieces(marked, may_add_comma=options["punctuation"] == "none" and not options["spell"]):
        yield from _piece(synthesizer, piece, options)


def text(synthesizer: Synthesizer, message: str, options: Options) -> Spoken:
    if not (has_markup(message) and (yield from _attempt(synthesizer, message, options | {"ssml": True}))):
        yield from _plain(synthesizer, marked_text(message), options)


def character(synthesizer: Synthesizer, message: str, options: Options) -> Spoken:
    """The server sends a space as "space", and may have put its own name in place of a symbol."""
    if len(message) == 1:
        yield from _attempt(synthesizer, message, options)
    else:
        yield from text(synthesizer, html.escape(message), options | {"spell": False})


def key(synthesizer: Synthesizer, message: str, options: Options) -> Spoken:
    """The last part is said by itself, or the key A would be read as the article."""
    *held, last = key_parts(message) or [message]
    if len(last) > 1:
        held, last = [*held, last], ""
    if held:
        words = " ".join(character_name(part) if len(part) == 1 else part for part in held)
        yield from character(synthesizer, words, options | {"capitals": "none"})
    if last:
        yield from character(synthesizer, last, options)
