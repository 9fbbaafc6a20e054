"""Speaks a long text on all cores. This process reads it and lays the sentences out; workers search and join them."""

import functools
import itertools
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from pathlib import Path

from fstsel.audio.joins import Joined
from fstsel.errors import FstselError
from fstsel.selection.preset import Preset
from fstsel.selection.steering import Allowed, allowed_by
from fstsel.speech.result import Speech
from fstsel.synthesis.pipeline import Pipeline, Request, sentence_search
from fstsel.synthesis.rendering import Plan, laid_out, plan, sound_of
from fstsel.system.workers import workers
from fstsel.voice.utterance import Utterance
from fstsel.voice.voice import Voice

SENTENCES_A_TASK = 8
# Enough to keep a worker busy, and few enough that memory stays flat.
TASKS_A_WORKER = 2

Spoken = list[tuple[Plan, Joined]]


@functools.lru_cache(maxsize=1)
def _opened(folder: Path, bans: tuple[str, ...]) -> tuple[Voice, Allowed | None]:
    voice = Voice(folder)
    return voice, allowed_by(bans, voice)


def _speak(
    folder: Path, preset: Preset, bans: tuple[str, ...], utterances: Sequence[Utterance]
) -> tuple[Spoken, list[Warning | str]]:
    voice, allowed = _opened(folder, bans)
    with warnings.catch_warnings(record=True, action="always") as caught:
        searches = (sentence_search(utterance, voice, preset, allowed) for utterance in utterances)
        plans = [plan(search, search.best) for search in searches]
        spoken = [(each, sound_of(each, voice, preset)) for each in plans]
    return spoken, [warning.message for warning in caught]


def _collected(task: Future[tuple[Spoken, list[Warning | str]]]) -> Spoken:
    spoken, messages = task.result()
    for message in messages:
        warnings.warn(message, stacklevel=1)
    return spoken


def _sounds(pipeline: Pipeline, request: Request, jobs: int) -> Iterator[tuple[Plan, Joined]]:
    utterances = pipeline.utterances(request, allowed_by(request.bans, pipeline.voice))
    speak = functools.partial(_speak, pipeline.voice_folder, pipeline.preset, tuple(request.bans))
    pending: deque[Future[tuple[Spoken, list[Warning | str]]]] = deque()
    fault = None
    with workers(jobs) as pool:
        while fault is None:
            batch: list[Utterance] = []
            try:
                batch.extend(itertools.islice(utterances, SENTENCES_A_TASK))
            except FstselError as error:  # what comes before it in the text is still spoken
                fault = error
            if not batch:
                break
            pending.append(pool.submit(speak, batch))
            if len(pending) > TASKS_A_WORKER * jobs:
                yield from _collected(pending.popleft())
        while pending:
            yield from _collected(pending.popleft())
    if fault is not None:
        raise fault


def speak_in_parallel(pipeline: Pipeline, request: Request, jobs: int) -> Iterator[Speech]:
    """The same speech as `Pipeline.speak`. A constraint or a reference spans the sentences, so those take one core."""
    if jobs == 1 or request.constraints or request.like is not None:
        return pipeline.speak(request)
    pipeline.voice.unpack()  # here once, not by every worker
    sounds = _sounds(pipeline, request, jobs)
    return (rendered.speech for rendered in laid_out(sounds, pipeline.voice, pipeline.preset))
