"""Has a system speak sentences and the judges score them, on all cores."""

import functools
import re
import statistics
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from fstsel import Synthesizer
from fstsel.system.workers import core_count
from tools.benchmarks.systems import Sound, System


@dataclass(frozen=True)
class Verdict:
    text: str
    heard: tuple[str, ...]  # by wav2vec2, and by Whisper if it was asked
    mos: float


@functools.cache
def _normalizer() -> Synthesizer:
    return Synthesizer()


def judge(text: str, sound: Sound, whisper: bool = False) -> Verdict:
    from tools.benchmarks import judges

    signal = judges.prepared(*sound)
    recognizers = (judges.wav2vec2, judges.whisper) if whisper else (judges.wav2vec2,)
    return Verdict(text, tuple(hear(signal) for hear in recognizers), judges.predicted_mos(signal))


def judged(sentences: Sequence[str], sounds: Sequence[Sound], whisper: bool = False) -> list[Verdict]:
    """One thread a core, each with a sentence of its own. The models let go of the interpreter's lock."""
    import torch

    torch.set_num_threads(1)
    first = judge(sentences[0], sounds[0], whisper)  # loads the models, once
    with threadpool_limits(1), ThreadPoolExecutor(core_count()) as pool:
        return [first, *pool.map(functools.partial(judge, whisper=whisper), sentences[1:], sounds[1:])]


def verdicts(system: System, sentences: Sequence[str], whisper: bool) -> list[Verdict]:
    speak = load() if (load := system.load_for_quality or system.load) else system.run
    with threadpool_limits(1), ThreadPoolExecutor(core_count()) as pool:
        sounds = list(pool.map(speak, sentences) if system.is_slow else map(speak, sentences))
    return judged(sentences, sounds, whisper)


def summary(judged: Sequence[Verdict]) -> dict[str, str]:
    """The word error rates, and the mean predicted MOS with its 95% interval."""
    from tools.benchmarks import judges

    # A recognizer writes numbers as words, so it is held to fstsel's reading of them.
    said = [_normalizer().normalize(each.text) if re.search(r"\d", each.text) else each.text for each in judged]
    transcripts = zip(("WER %", "Whisper WER %"), zip(*(each.heard for each in judged), strict=True), strict=False)
    row = {name: f"{judges.word_error_rate(said, heard):.1f}" for name, heard in transcripts}
    scores = [each.mos for each in judged]
    interval = 1.96 * statistics.stdev(scores) / len(scores) ** 0.5
    return row | {"predicted MOS": f"{statistics.mean(scores):.2f} ± {interval:.2f}"}
