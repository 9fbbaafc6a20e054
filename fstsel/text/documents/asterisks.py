"""Keeps asterisks that are operators, as in 3*4 and 2**10, from pairing up as Markdown's emphasis."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markdown_it.rules_inline import StateInline, emphasis
from markdown_it.rules_inline.state_inline import Delimiter

_OPERAND = "0-9A-Za-zÀ-ɏͰ-Ͽ"
_BETWEEN_OPERANDS = re.compile(rf"(?<=[{_OPERAND})\]%²³])\*\*?(?=[-−.$]?[0-9]|[{_OPERAND}(])")
_BETWEEN_DIGITS = re.compile(r"(?<=[0-9])\*+[0-9]")
# Part of a word is stressed, as in un*believ*able. Without an affix it is taken for a product: width*height*depth.
_IN_WORD = re.compile(
    r"[^\W\d]{2}\*\*[^\W\d]+\*\*[^\W\d]"
    r"|\b(?i:un|re|in|im|dis|mis|non|pre|de)\*[^\W\d]{2,}\*[^\W\d]"
    r"|[^\W\d]\*[^\W\d]+\*(?:ed|ing|ly|er|est|[ai]ble|ness|ment|ful|less|t?ion)\b"
)
_SPACE = re.compile(r"\s")
_LONGEST_WORD = 60


@dataclass(frozen=True, slots=True)
class _Run:
    start: int
    end: int
    delimiters: list[Delimiter]
    is_inner: bool  # it stands between two operands

    def closes(self, length: int) -> bool:
        return self.delimiters[0].close and not self.is_inner and self.end - self.start >= length


def emphasis_with_places(state: StateInline, silent: bool) -> bool:
    """The parser's rule, with each delimiter's token telling the span of its run."""
    start = state.pos
    if matched := emphasis.tokenize(state, silent):
        for token in state.tokens[start - state.pos :]:
            token.meta["run"] = start, state.pos
    return matched


def _runs(state: StateInline, delimiters: Sequence[Delimiter]) -> Iterator[_Run]:
    asterisks = (delimiter for delimiter in delimiters if delimiter.marker == ord("*"))
    for (start, end), own in itertools.groupby(asterisks, lambda each: state.tokens[each.token].meta["run"]):
        yield _Run(start, end, list(own), bool(_BETWEEN_OPERANDS.match(state.src, start)))


def _stresses_part_of_word(source: str, run: _Run) -> bool:
    stretch = _IN_WORD.finditer(source, max(run.start - _LONGEST_WORD, 0), run.end + _LONGEST_WORD)
    return any(word.start() < run.start < word.end() for word in stretch)


def _operators(source: str, runs: Sequence[_Run]) -> Iterator[_Run]:
    """The runs between operands, but for those that emphasis needs: **B**old, un*believ*able, mega**phone**."""
    outer = [run for run in reversed(runs) if not run.is_inner]  # those still to come, the next one last
    opened, word_end = 0, 0  # how many asterisks are open, and where the word of the last outer run ends
    for run, following in itertools.pairwise([*runs, None]):
        assert run is not None
        length, delimiter = run.end - run.start, run.delimiters[0]
        # Emphasis that opened in this word ends here, unless the very next run ends it.
        closer = following if run.start < word_end else outer[-1] if outer else None
        if not run.is_inner:
            outer.pop()
            space = _SPACE.search(source, run.end, run.end + _LONGEST_WORD)
            word_end = space.start() if space else run.end + _LONGEST_WORD
            opened = max(opened - length, 0) if opened and delimiter.close else opened + length * delimiter.open
        elif _BETWEEN_DIGITS.match(source, run.start):
            yield run
        elif _stresses_part_of_word(source, run):
            continue
        elif opened >= length and not (closer and closer.closes(length)):
            opened -= length
        elif not opened and following and following.closes(length):
            opened = length
        else:
            yield run


def keep_operators(state: StateInline) -> None:
    """A rule for before the parser pairs its delimiters. A link's text has delimiters of its own."""
    for delimiters in (state.delimiters, *(meta["delimiters"] for meta in state.tokens_meta if meta)):
        for run in list(_operators(state.src, list(_runs(state, delimiters)))) if delimiters else ():
            for delimiter in run.delimiters:
                delimiter.open = delimiter.close = False
