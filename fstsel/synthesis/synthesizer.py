"""The public face of the pipeline. docs/speaking/python.md documents it."""

import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from fstsel.errors import SearchError
from fstsel.selection.constraints import Constraint
from fstsel.selection.preset import Preset
from fstsel.speech.result import Speech, Word, concatenate
from fstsel.synthesis.dumps import Dump, Pins, pins_of, plans_of, read_dump
from fstsel.synthesis.paths import SpeechPath
from fstsel.synthesis.pipeline import Pipeline, Request, checked_factor
from fstsel.synthesis.rendering import render
from fstsel.synthesis.voice_choice import recordings_in_dump, recordings_in_steering, voice_with
from fstsel.system.arguments import PATH, check_type, listed
from fstsel.system.files import SHIPPED_GRAMMARS, PathLike
from fstsel.text.by_voice import front_end_for
from fstsel.text.documents.formats import Source, as_text
from fstsel.text.reading_modes import USUAL_MODES, Modes
from fstsel.voice.library import find_voice
from fstsel.voice.utterance import OFFERED_PITCHES, OFFERED_RATES

if TYPE_CHECKING:
    from fstsel.fst.user_transducer import UserTransducer
    from fstsel.text.normalization.user_grammar import UserGrammar


class ModeOptions(TypedDict, total=False):
    punctuation: str
    spell: bool
    capitals: str
    lines: bool


class Options(ModeOptions, total=False):
    """The keywords of `say`, `stream` and `nbest`, which are those of the command line's flags."""

    ssml: bool
    phones: bool
    input_format: str
    strict: bool
    rate: float
    pitch: float
    ban: str | Sequence[str]
    pin: Pins
    constraint: PathLike | Sequence[PathLike]
    like: PathLike | None
    word_transducer: PathLike | Sequence[PathLike]
    phone_transducer: PathLike | Sequence[PathLike]


def _user_grammar(name_or_path: PathLike) -> "UserGrammar":
    from fstsel.text.normalization.user_grammar import UserGrammar  # plain speech does not wait for these imports

    return UserGrammar(name_or_path)


def _transducers(name: str, given: PathLike | Sequence[PathLike] | None) -> list["UserTransducer"]:
    if not given:
        return []
    from fstsel.fst.user_transducer import read_transducer  # plain speech does not wait for this import

    shipped = {path.stem: path for path in SHIPPED_GRAMMARS.glob("*/accents/*.txt")}
    return [read_transducer(shipped.get(each, Path(each))) for each in listed(name, given, wanted="a path")]


def _steering(options: Options) -> tuple[list[str], Pins, list[Constraint]]:
    """The bans, the pins and the constraints."""
    pins = options.get("pin") or ()
    if not isinstance(pins, Mapping):
        pins = listed("pin", pins, (str,), 'a dict, "WORD=SOURCE"')
    constraints = [Constraint(Path(path)) for path in listed("constraint", options.get("constraint"), wanted="a path")]
    return listed("ban", options.get("ban"), (str,), "a string"), pins, constraints


def request_for(pipeline: Pipeline, text: Source, options: Options) -> Request:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    check_type("like", options.get("like") or "", PATH, "a path")
    bans, pins, constraints = _steering(options)
    input_format = options.get("input_format", "text")
    request = Request(
        text if input_format == "epub" else as_text(text),
        input_format=input_format,
        ssml=options.get("ssml", False),
        phones=options.get("phones", False),
        strict=options.get("strict", False),
        rate=checked_factor("rate", options.get("rate", 1), OFFERED_RATES),
        pitch=checked_factor("pitch", options.get("pitch", 1), OFFERED_PITCHES),
        bans=bans,
        pins=pins_of(pins, pipeline.voice) if pins else (),
        constraints=constraints,
        word_transducers=_transducers("word_transducer", options.get("word_transducer")),
        phone_transducers=_transducers("phone_transducer", options.get("phone_transducer")),
        like=None if (like := options.get("like")) is None else Path(like),
        modes=Modes(**{name: value for name, value in options.items() if name in Modes._fields}).checked(),  # type: ignore[arg-type]
    )
    is_plain = not (request.ssml or request.phones) and input_format == "text"
    return _naming_a_lone_character(request) if is_plain and pipeline.front_end.language.is_english else request


def _naming_a_lone_character(request: Request) -> Request:
    """A text of one character is spelled. White space alone makes no sentence, so its name is read in its place."""
    if not isinstance(text := request.text, str):
        return request
    if text.isspace() and request.modes.spell:
        from fstsel.text.character_names import character_name

        return replace(request, text=", ".join(map(character_name, text)), modes=USUAL_MODES)
    is_lone = len(text) == 1 and not text.isspace() and not request.strict
    return replace(request, modes=request.modes._replace(spell=True)) if is_lone else request


class Synthesizer:
    """Speaks text. All arguments are names or paths, but `settings`, which maps keys like "join.pitch" to values.

    Threads may share one.
    """

    def __init__(
        self,
        voice: PathLike | None = None,
        grammars: PathLike | Sequence[PathLike] = (),
        lexicons: PathLike | Sequence[PathLike] = (),
        preset: PathLike | None = None,
        settings: Mapping[str, Any] | None = None,
    ) -> None:
        for name, value in (("voice", voice), ("preset", preset)):
            check_type(name, value, (*PATH, type(None)), "a name or path")
        check_type("settings", settings, (Mapping, type(None)), "a dict")
        for key in settings or ():
            check_type("a setting's key", key, (str,), "a string")
        folder, settings = find_voice(voice), dict(settings or {})
        user_grammars = [_user_grammar(grammar) for grammar in listed("grammars", grammars)]
        self._parts = preset, settings, listed("lexicons", lexicons), user_grammars
        self._pipeline = self._new_pipeline(folder)
        self._pipelines = {folder: self._pipeline}
        self._is_voice_named = voice is not None

    def _new_pipeline(self, folder: Path) -> Pipeline:
        preset, settings, lexicons, grammars = self._parts
        method = Preset(preset, settings, folder)
        return Pipeline(
            folder, front_end_for(folder, lexicons, method["text.day_first"], grammars, method["text.emoji"]), method
        )

    def _pipeline_with(self, recordings: Iterable[str]) -> Pipeline:
        """The pipeline of the named voice or, if none was named, of the one that has these recordings."""
        if self._is_voice_named or not (wanted := set(recordings)):
            return self._pipeline
        if (folder := voice_with(wanted)) not in self._pipelines:
            self._pipelines[folder] = self._new_pipeline(folder)
        return self._pipelines[folder]

    def _prepare(self, text: Source, options: Options) -> tuple[Pipeline, Request]:
        pipeline = self._pipeline_with(recordings_in_steering(*_steering(options)))
        return pipeline, request_for(pipeline, text, options)

    def stream(self, text: Source, **options: Unpack[Options]) -> Iterator[Speech]:
        """The speech a sentence at a time. Joined end to end, the pieces are what `say` gives."""
        pipeline, request = self._prepare(text, options)
        return pipeline.speak(request)

    def say(self, text: Source, **options: Unpack[Options]) -> Speech:
        pipeline, request = self._prepare(text, options)
        return concatenate(pipeline.speak_in_batches(request))

    def nbest(
        self,
        text: Source,
        n: int,
        *,
        distinct: str = "units",
        min_cost: float = -math.inf,
        max_cost: float = math.inf,
        worst: bool = False,
        draw: Sequence[float | str] | None = None,
        seed: int = 0,
        **options: Unpack[Options],
    ) -> list[SpeechPath]:
        """Of the n best paths, those in the range of cost. The first of all is what `say` speaks.

        With `draw`, such as (300, 400) or ("0%", "100%"), the n are drawn from that range of cost instead.
        """
        check_type("draw", draw, (tuple, list, type(None)), "a pair of costs or percentages")
        if draw is not None and (worst or distinct != "units"):
            raise SearchError("drawn paths cannot also be the worst or distinct ones; ask for one or the other")
        check_type("n", n, (numbers.Integral,), "a whole number")
        check_type("distinct", distinct, (str,), "a string")
        for name, cost in (("min_cost", min_cost), ("max_cost", max_cost)):
            check_type(name, cost, (numbers.Real,), "a number")
        pipeline, request = self._prepare(text, options)
        search = pipeline.search(request)
        found = search.paths(n, distinct, worst) if draw is None else search.drawn(n, draw, seed)
        paths, fixed = [SpeechPath(search, path) for path in found], int(draw is None and not worst)
        # OpenFst adds in single precision, so its order of near ties may differ from that of the exact sums.
        paths[fixed:] = sorted(paths[fixed:], key=lambda path: path.cost, reverse=worst)
        for rank, path in enumerate(paths, 1):
            path.rank = rank
        return [path for path in paths if min_cost <= path.cost <= max_cost]

    def replay(self, path: Dump | PathLike) -> Speech:
        """Speaks a dumped path again: the result of `SpeechPath.to_dict`, or "FILE" or "FILE:RANK"."""
        check_type("path", path, (Mapping, *PATH), "the result of to_dict() or a file's path")
        dump = path if isinstance(path, Mapping) else read_dump(path)
        voice = self._pipeline_with(recordings_in_dump(dump)).voice
        plans, preset = plans_of(dump, voice)
        return concatenate(rendered.speech for rendered in render(plans, voice, preset))

    def _request_to_read(
        self, text: Source, ssml: bool, strict: bool, input_format: str, modes: ModeOptions
    ) -> Request:
        if unknown := modes.keys() - Modes._fields:
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        return request_for(
            self._pipeline, text, {**modes, "ssml": ssml, "strict": strict, "input_format": input_format}
        )

    def normalize(
        self,
        text: Source,
        *,
        ssml: bool = False,
        strict: bool = False,
        input_format: str = "text",
        **modes: Unpack[ModeOptions],
    ) -> str:
        """The best reading, as lower-case words."""
        request = self._request_to_read(text, ssml, strict, input_format, modes)
        if ssml:
            return " ".join(word.text for utterance in self._pipeline.read(request) for word in utterance.words)
        front_end = self._pipeline.front_end_for(request)
        if input_format != "text":
            from fstsel.text.documents.utterances import block_sentences  # plain speech does not wait for these imports

            read = block_sentences(request.document(), front_end, strict)
            return " ".join(token.word for _, _, tokens in read for token in tokens)
        sentences = front_end.sentences(as_text(request.text), strict)
        return " ".join(token.word for _, tokens in sentences for token in tokens)

    def pronounce(
        self,
        text: Source,
        *,
        ssml: bool = False,
        strict: bool = False,
        input_format: str = "text",
        **modes: Unpack[ModeOptions],
    ) -> list[Word]:
        """The words of the best reading with their usual phones, without times."""
        utterances = self._pipeline.read(self._request_to_read(text, ssml, strict, input_format, modes))
        words = (word for utterance in utterances for word in utterance.words)
        return [Word(word.text, word.start, word.end, word.pronunciations[0].phones) for word in words]
