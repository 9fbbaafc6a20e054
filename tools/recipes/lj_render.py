"""Has Piper read a script aloud into a corpus in the festvox layout.

Takes are kept by their text in WORK/takes, so a changed script costs only its new sentences.
"""

import argparse
import functools
import hashlib
import os
import re
import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import soundfile
from tqdm import tqdm

from tools.recipes.piper_reader import PiperReader

# Less noise than the model's own 0.667 and 0.8: steadier takes join better.
NOISE_SCALE, NOISE_W = 0.5, 0.4
# Piper starts and stops on the speech itself; a recording has silence around it.
MARGIN_SECONDS = 0.05


@functools.cache
def reader() -> PiperReader:
    return PiperReader(NOISE_SCALE, NOISE_W)


def take(sentence: str, takes: Path) -> Path:
    path = takes / f"{hashlib.sha256(sentence.encode()).hexdigest()[:20]}.wav"
    if not path.exists():
        # Piper would read the letter A as the article.
        samples = reader().read(re.sub(r"(?<= )A\b|^A(?= [A-Z]\b)", "eigh", sentence))
        partial = path.with_suffix(f".{os.getpid()}")
        rate = reader().sample_rate
        soundfile.write(partial, np.pad(samples, round(MARGIN_SECONDS * rate)), rate, "PCM_16", format="WAV")
        partial.replace(path)
    return path


def render(sentences: list[str], work: Path) -> Path:
    takes, corpus = work / "takes", work / "corpus"
    shutil.rmtree(corpus, ignore_errors=True)
    for folder in (takes, corpus / "wav", corpus / "etc"):
        folder.mkdir(parents=True, exist_ok=True)
    rows = []
    with ProcessPoolExecutor() as pool:
        paths = pool.map(functools.partial(take, takes=takes), sentences, chunksize=8)
        for number, (sentence, path) in enumerate(zip(tqdm(sentences, desc="reading"), paths, strict=True), 1):
            os.link(path, corpus / "wav" / f"lj_{number:04}.wav")
            rows.append(f'( lj_{number:04} "{sentence}" )\n')
    (corpus / "etc" / "txt.done.data").write_text("".join(rows), encoding="utf-8")
    return corpus


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("script", type=Path)
    parser.add_argument("work", type=Path)
    options = parser.parse_args()
    print(render(options.script.read_text(encoding="utf-8").splitlines(), options.work))
