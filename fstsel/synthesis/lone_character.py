"""A text of one character, such as a key that was pressed, is said by the character's name."""

import itertools
from dataclasses import replace

from fstsel.synthesis.request import Request
from fstsel.text.documents.formats import as_text
from fstsel.text.front_end import BaseFrontEnd, Text, pieces_of
from fstsel.text.reading_modes import USUAL_MODES


def _whole_if_short(text: Text) -> Text:
    """Pieces as a string if they hold one character at most. It reads no further than the second."""
    pieces, opening = iter(pieces_of(text)), ""
    for piece in pieces:
        if len((opening := opening + piece).strip()) > 1:
            return itertools.chain([opening], pieces)
    return opening


def naming_a_lone_character(request: Request, front_end: BaseFrontEnd) -> Request:
    """White space alone makes no sentence, so its name is read in its place."""
    if not request.names_a_lone_character:
        return request
    text = as_text(request.text)
    if not isinstance(text, str) and not request.modes.lines:  # a line is spoken without waiting for the next
        request = replace(request, text=(text := _whole_if_short(text)))
    if not isinstance(text, str):
        return request
    if text.isspace() and request.modes.spell:
        from fstsel.text.character_names import character_name  # plain speech does not wait for this import

        return replace(request, text=", ".join(map(character_name, text)), modes=USUAL_MODES)
    is_lone = len(character := text.strip()) == 1 and not request.strict and front_end.has_name_for(character)
    return replace(request, modes=request.modes._replace(spell=True)) if is_lone else request
