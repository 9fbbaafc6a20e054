"""The grammar being worked on: its files, and a front end that reads text with it."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fstsel.authoring.cases import Case, read_cases
from fstsel.errors import GrammarError
from fstsel.selection.preset import Preset
from fstsel.system.files import PathLike
from fstsel.text.by_voice import front_end_for
from fstsel.text.front_end import BaseFrontEnd
from fstsel.text.language import english
from fstsel.text.normalization.user_grammar import UserGrammar
from fstsel.voice.library import find_voice


def is_language(name: PathLike) -> bool:
    path = Path(name)
    return path.resolve() == english().folder.resolve() if path.exists() else str(name) == english().name


def domain_grammar(name: PathLike) -> UserGrammar:
    if is_language(name):
        raise GrammarError(f"{name} is the language's grammar, which only `grammar test` takes; give one of your own")
    return UserGrammar(name)


class Project:
    """A grammar under development.

    `name` is a user's grammar or the language's. `grammars` stack over it, and the last one wins.
    """

    def __init__(
        self,
        name: PathLike,
        grammars: Sequence[PathLike] = (),
        lexicons: Sequence[PathLike] = (),
        preset: PathLike | None = None,
        settings: Mapping[str, Any] | None = None,
        voice: PathLike | None = None,
    ) -> None:
        self.name = name
        self.grammar = None if is_language(name) else UserGrammar(name)
        self._voice = find_voice(voice)
        self.preset = Preset(preset, settings, self._voice)
        self._further, self._lexicons = grammars, lexicons

    @functools.cached_property
    def front_end(self) -> BaseFrontEnd:
        grammars = [*([self.grammar] if self.grammar else []), *map(UserGrammar, self._further)]
        return front_end_for(self._voice, self._lexicons, self.preset["text.day_first"], grammars=grammars)

    @functools.cached_property
    def cases(self) -> list[Case]:
        if self.grammar is None:
            return [case for path in sorted(english().folder.glob("cases/*.tsv")) for case in read_cases(path)]
        return read_cases(self.grammar.cases) if self.grammar.cases else []

    def required_cases(self) -> list[Case]:
        """The cases; an error if there are none, since an empty run would pass and hide a misnamed file."""
        if not self.cases:
            raise GrammarError(f"{self.name} has no cases; give it a cases.tsv with rows of written<TAB>spoken")
        return self.cases
