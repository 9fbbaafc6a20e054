"""Kokoro-82M as a reader, run by onnxruntime."""

import functools
import importlib.util
import json
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fstsel.building.reading.kokoro_phonemes import phonemes
from fstsel.building.reading.takes import FailedTake
from fstsel.errors import CorpusError, FstselWarning, TextError
from fstsel.system.files import checksum
from fstsel.text.front_end import FrontEnd
from fstsel.text.language import english

REPOSITORY = "onnx-community/Kokoro-82M-v1.0-ONNX"
MODEL, TOKENIZER = "onnx/model.onnx", "tokenizer.json"
SAMPLE_RATE = 24_000
STYLE_SIZE = 256
# The model has 512 positions, and a token of padding goes on each side.
MOST_TOKENS = 510
# Raise when the phonemes for a text change, so that earlier takes are not mixed with new ones.
PHONEMES_VERSION = 1


def _find(name: str, folder: Path | None) -> Path:
    """One of the repository's files: from the folder if that has it, else from the model hub."""
    for path in (folder / name, folder / Path(name).name) if folder else ():
        if path.is_file():
            return path.absolute()
    from huggingface_hub import hf_hub_download

    try:
        return Path(hf_hub_download(REPOSITORY, name))
    except Exception as cause:  # the client passes on the errors of whichever HTTP library it uses
        where = f"it is not in {folder} either" if folder else "name a folder that has it with --kokoro-files"
        raise CorpusError(f"cannot get {name} from {REPOSITORY} ({type(cause).__name__}); {where}") from None


@functools.cache
def _session(model_file: Path) -> Any:
    import onnx
    import onnxruntime

    from fstsel.building.reading.fast_convolution import speed_up_convolutions

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # a process for each core is faster than threads
    options.log_severity_level = 3
    try:
        model = onnx.load(model_file)
        speed_up_convolutions(model)
        return onnxruntime.InferenceSession(model.SerializeToString(), options, ["CPUExecutionProvider"])
    except Exception:  # protobuf's and onnxruntime's errors have no other base
        raise CorpusError(f"{model_file} is not an ONNX model that can be run; get it again") from None


@functools.cache
def _vocabulary(tokenizer: Path) -> dict[str, int]:
    try:
        return dict(json.loads(tokenizer.read_bytes())["model"]["vocab"])
    except (ValueError, KeyError, TypeError):
        raise CorpusError(f"{tokenizer} is not Kokoro's tokenizer; get it again") from None


@functools.cache
def _front_end() -> FrontEnd:
    return FrontEnd(english())


def pieces(words: Sequence[str]) -> Iterator[str]:
    """The words joined into inputs that the model has room for, cut after a comma where there is one."""
    rest = " ".join(words)
    while len(rest) > MOST_TOKENS:
        cut = rest.rfind(", ", 0, MOST_TOKENS) + 1 or rest.rfind(" ", 0, MOST_TOKENS) + 1 or MOST_TOKENS
        yield rest[:cut].strip()
        rest = rest[cut:].strip()
    yield rest


def model_inputs(text: str) -> list[str]:
    try:
        with warnings.catch_warnings(action="error", category=FstselWarning):
            utterances = list(_front_end().utterances(text))
    except (FstselWarning, TextError) as cause:
        raise FailedTake(str(cause)) from None
    if not utterances:
        raise FailedTake("it has nothing to say")
    return [piece for utterance in utterances for piece in pieces(phonemes(utterance.words))]


@dataclass(frozen=True)
class Kokoro:
    model: Path
    tokenizer: Path
    voice: Path
    memory_bytes: int = 3 << 30

    @staticmethod
    def find(voice: str, folder: Path | None = None) -> "Kokoro":
        for package in ("onnx", "onnxruntime"):  # so that a missing one is named here, and not in every worker
            if importlib.util.find_spec(package) is None:
                raise ModuleNotFoundError(name=package)
        if not re.fullmatch(r"[\w-]+", voice):
            raise CorpusError(f"{voice!r} is not the name of a Kokoro voice, such as af_heart or am_michael")
        if folder is not None and not folder.is_dir():
            raise CorpusError(f"no Kokoro files at {folder}: it is not a folder")
        styles = _find(f"voices/{voice}.bin", folder)
        if styles.stat().st_size % (4 * STYLE_SIZE) or not styles.stat().st_size:
            raise CorpusError(f"{styles} is not a Kokoro voice file; get it again")
        return Kokoro(_find(MODEL, folder), _find(TOKENIZER, folder), styles)

    @property
    def description(self) -> str:
        return f"Kokoro-82M with its voice {self.voice.stem}"

    @property
    def identity(self) -> str:
        return f"kokoro {PHONEMES_VERSION} {checksum(self.model)} {checksum(self.voice)}"

    def inputs(self, text: str) -> list[dict[str, np.ndarray]]:
        """What the model is run on, for each sentence of the text."""
        vocabulary, styles = _vocabulary(self.tokenizer), np.fromfile(self.voice, "<f4").reshape(-1, 1, STYLE_SIZE)
        return [
            {
                "input_ids": np.array([[0, *(vocabulary[symbol] for symbol in symbols), 0]], np.int64),
                "style": styles[min(len(symbols), len(styles)) - 1],
                "speed": np.ones(1, np.float32),
            }
            for symbols in model_inputs(text)
        ]

    def read(self, text: str) -> tuple[np.ndarray, int]:
        parts = [_session(self.model).run(None, inputs)[0].ravel() for inputs in self.inputs(text)]
        return np.concatenate(parts), SAMPLE_RATE
