"""From a sentence to its tokens: by the user's rules, else the longest entry of a lexicon, else G2P."""

import unicodedata
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fstsel.errors import FstselWarning, TextError
from fstsel.text.normalization.claims import UserToken
from fstsel.text.normalization.grammar_claims import grammar_claims
from fstsel.text.normalization.normalizer import Break, Token
from fstsel.text.normalization.user_grammar import UserGrammar
from fstsel.text.other_languages.language import OtherLanguage, Ways
from fstsel.text.other_languages.writing import break_of, is_unspaced, pieces, spelling
from fstsel.text.sentences import Sentence

NAMED_WORDS = 5  # keeps the message about a paragraph in another script to one line

Spans = Sequence[tuple[int, int]]


def _break_after(tokens: list[Token], strength: Break) -> None:
    if tokens and strength > tokens[-1].break_after:
        tokens[-1] = replace(tokens[-1], break_after=strength)


@dataclass(frozen=True)
class Reading:
    language: OtherLanguage
    grammars: Sequence[UserGrammar]
    day_first: bool
    strict: bool
    is_masked: bool = False  # the text may hold the language's filler

    def read(self, sentence: Sentence) -> list[Token]:
        tokens: list[Token] = []
        unspoken: list[str] = []

        def read_output(text: str) -> list[Token]:
            said: list[Token] = []
            self._add(said, unspoken, Sentence(text, 0), 0, len(text))
            return said

        place = 0
        claims = grammar_claims(self.grammars, sentence, self.day_first, read_output)
        for claim in sorted(claims, key=lambda claim: claim.start):
            self._add(tokens, unspoken, sentence, place, claim.start - sentence.start)
            _break_after(tokens, claim.break_before)
            tokens += claim.tokens
            place = claim.end - sentence.start
        self._add(tokens, unspoken, sentence, place, len(sentence.text))
        if unspoken:
            self._complain(list(dict.fromkeys(unspoken)))
        return tokens

    def _add(self, tokens: list[Token], unspoken: list[str], sentence: Sentence, first: int, last: int) -> None:
        """Reads the text between two places, where no rule matches."""
        text = sentence.text
        spans = [(first + start, first + end) for start, end in pieces(text[first:last])]
        place = 0
        while place < len(spans):
            start = spans[place][0]
            count, ways, rule = self._word_at(text, spans[place:])
            end = spans[place + count - 1][1]
            if ways or (self.is_masked and text[start] == self.language.filler):
                word, span = (
                    spelling(text[start:end], self.language.name),
                    (sentence.start + start, sentence.start + end),
                )
                tokens.append(UserToken(word, *span, rule, pronunciations=ways))
            elif (strength := break_of(text, start)) is not None:
                _break_after(tokens, strength)
            else:
                unspoken.append(text[start:end])
            place += count

    def _listed_at(self, text: str, spans: Spans) -> tuple[int, Ways]:
        """The longest entry that begins here, and how many pieces it takes."""
        found: tuple[int, Ways] = 0, ()
        for count, (_, end) in enumerate(spans, 1):
            word = spelling(text[spans[0][0] : end], self.language.name)
            if not word or not self.language.has_word_beginning(word):
                break
            if ways := self.language.listed(word):
                found = count, ways
        return found

    def _word_at(self, text: str, spans: Spans) -> tuple[int, Ways, str]:
        count, ways = self._listed_at(text, spans)
        start, count = spans[0][0], count or 1
        # In "don't" or "п'ять", an entry for the letters before the apostrophe is not one for the word.
        while text[start].isalpha() and count + 1 < len(spans) and _is_inner_apostrophe(text, spans[count][0]):
            if self.language.g2p is None or not self.language.g2p.knows("'"):
                break
            count, ways = count + 2, ()
        if ways or not text[start].isalpha():
            return count, ways, "lexicon"
        # In a script without spaces, an unknown word runs up to the next known one.
        while (
            count < len(spans)
            and spans[count][0] == spans[count - 1][1]
            and is_unspaced(text[start])
            and is_unspaced(text[spans[count][0]])
            and not self._listed_at(text, spans[count:])[0]
        ):
            count += 1
        return count, self.language.guessed(spelling(text[start : spans[count - 1][1]], self.language.name)), "word"

    def _complain(self, unspoken: list[str]) -> None:
        named = ", ".join(repr(unicodedata.normalize("NFC", each[:40])) for each in unspoken[:NAMED_WORDS])
        others = f" and {len(unspoken) - NAMED_WORDS} more" * (len(unspoken) > NAMED_WORDS)
        remedies = {
            "add a rule to rewrites.tsv or grammar.py"
            if not each[0].isalpha()
            else "add the word to lexicon.tsv" + ", or train a g2p.npz" * (self.language.model is None)
            for each in unspoken
        }
        message = f"cannot speak {named}{others}; {'; '.join(sorted(remedies))}"
        if self.strict:
            raise TextError(message)
        warnings.warn(message, FstselWarning, stacklevel=2)


def _is_inner_apostrophe(text: str, place: int) -> bool:
    return text[place] in "'’" and text[place - 1].isalpha() and text[place + 1 : place + 2].isalpha()
