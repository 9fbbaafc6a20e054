"""Runs a case, and says how it fails."""

import difflib
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fstsel.authoring.cases import Case, Words
from fstsel.errors import TextError
from fstsel.text.front_end import BaseFrontEnd

MOST_WORDINGS = 1000  # they multiply from slot to slot, and nobody lists more
MOST_SHOWN = 10

# For each slot of a text, its wordings, the usual one first.
Slots = Sequence[Sequence[Words]]


@dataclass(frozen=True)
class Failure:
    case: Case
    details: list[str]
    accepted: Case | None  # the case as it would pass; None where today's output must not be accepted

    def __str__(self) -> str:
        return "\n    ".join([f"{self.case.place}: {self.case.written}", *self.details])


def word_diff(expected: Words, got: Words) -> str:
    """In the notation of `git diff --word-diff`: gate [-four-] {+five+} b."""
    parts: list[str] = []
    for change, start, end, first, last in difflib.SequenceMatcher(None, expected, got, autojunk=False).get_opcodes():
        old, new = " ".join(expected[start:end]), " ".join(got[first:last])
        parts += [old] if change == "equal" else [old and f"[-{old}-]", new and f"{{+{new}+}}"]
    return " ".join(filter(None, parts))


def _compared(expected: Words, got: Words) -> list[str]:
    return [f"expected: {' '.join(expected)}", f"got:      {' '.join(got)}", f"diff:     {word_diff(expected, got)}"]


def _joined(parts: Sequence[Words]) -> Words:
    return tuple(itertools.chain.from_iterable(parts))


def wording_with(run: Words, slots: Slots) -> Words | None:
    """A wording in which these words come in a row. It does not list the wordings, which may be billions."""
    begun: dict[int, Words] = {0: ()}  # how many of the run's words a wording so far ends with, and one such wording
    for number, slot in enumerate(slots):
        onward: dict[int, Words] = {}
        for (length, before), wording in itertools.product(begun.items(), slot):
            lengths = {length}
            for word in wording:
                lengths = {0} | {matched + 1 for matched in lengths if run[matched] == word}
                if len(run) in lengths:
                    return before + wording + _joined([later[0] for later in slots[number + 1 :]])
            for matched in lengths:
                onward.setdefault(matched, before + wording)
        begun = onward
    return None


def _forbidden(case: Case, slots: Slots) -> list[str]:
    found = ((run, wording) for run in case.readings if (wording := wording_with(run, slots)))
    return [line for run, got in found for line in (f"must not: {' '.join(run)}", f"got:      {' '.join(got)}")]


def _set_difference(expected: list[Words], got: list[Words]) -> list[str]:
    """Each wording that is missing beside the unlisted one most like it, then the other unlisted ones."""
    unlisted, details = [wording for wording in got if wording not in expected], []
    for missing in (wording for wording in expected if wording not in got):
        if unlisted:
            nearest = max(unlisted, key=lambda wording: difflib.SequenceMatcher(None, missing, wording).ratio())
            unlisted.remove(nearest)
            details += _compared(missing, nearest)
        else:
            details.append(f"missing:  [-{' '.join(missing)}-]")
    details += [f"unlisted: {{+{' '.join(wording)}+}}" for wording in unlisted[:MOST_SHOWN]]
    return details + [f"and {len(unlisted) - MOST_SHOWN} more"] * (len(unlisted) > MOST_SHOWN)


def _judge_words(case: Case, slots: Slots) -> tuple[list[str], str | None]:
    """What is wrong with the words, and the cell that would be right, if one may be accepted."""
    if case.forbids:
        details = _forbidden(case, slots)
        return details, None if details else case.spoken
    if case.phones and not case.spoken:
        return [], case.spoken
    if len(case.readings) == 1:
        usual = _joined([slot[0] for slot in slots])
        return ([], case.spoken) if usual == case.readings[0] else (_compared(case.readings[0], usual), " ".join(usual))
    wordings = [_joined(parts) for parts in itertools.islice(itertools.product(*slots), MOST_WORDINGS + 1)]
    if len(wordings) > MOST_WORDINGS:
        return [f"it has over {MOST_WORDINGS} wordings; list those of a shorter text"], None
    wordings = list(dict.fromkeys(wordings))
    details = _set_difference(case.readings, wordings)
    return details, " | ".join(map(" ".join, wordings)) if details else case.spoken


def _spelled_like(phones: Words, expected: Words) -> Words:
    """Phones in the voice's own spelling, since a case may give them in capitals or not."""
    spellings = {phone.upper(): phone for phone in phones}
    return tuple(spellings.get(phone, phone.lower() if "".join(phones).islower() else phone) for phone in expected)


def _judge_phones(case: Case, phones: Words) -> tuple[list[str], str]:
    if not any(map(str.isdigit, case.phones)):
        phones = tuple(phone.rstrip("012") for phone in phones)
    if not case.phones or tuple(map(str.upper, phones)) == case.expected_phones:
        return [], case.phones
    return [f"phones:   {word_diff(_spelled_like(phones, case.expected_phones), phones)}"], " ".join(phones)


def failure_of(case: Case, front_end: BaseFrontEnd) -> Failure | None:
    try:
        utterances = list(front_end.utterances(case.written))
    except TextError as error:
        return Failure(case, [str(error)], None)
    slots = [
        [tuple(" ".join(word.text for word in wording.words).split()) for wording in slot]
        for utterance in utterances
        for slot in utterance.slots
    ]
    usual = _joined([word.pronunciations[0].phones for utterance in utterances for word in utterance.words])
    (of_words, spoken), (of_phones, phones) = _judge_words(case, slots), _judge_phones(case, usual)
    if not of_words and not of_phones:
        return None
    return Failure(case, of_words + of_phones, None if spoken is None else replace(case, spoken=spoken, phones=phones))
