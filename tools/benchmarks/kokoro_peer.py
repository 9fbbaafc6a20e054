"""Kokoro's model as it is published, on one ONNX thread and from fstsel's phones. As a program: TEXT OUT [FILES]."""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import onnxruntime
import soundfile

from fstsel.building.reading.kokoro import SAMPLE_RATE, Kokoro


def load(files: Path | None) -> Callable[[str], tuple[np.ndarray, int]]:
    reader, options = Kokoro.find("af_heart", files), onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(reader.model, options, ["CPUExecutionProvider"])

    def speak(text: str) -> tuple[np.ndarray, int]:
        return np.concatenate([session.run(None, inputs)[0].ravel() for inputs in reader.inputs(text)]), SAMPLE_RATE

    return speak


if __name__ == "__main__":
    text, out, *files = map(Path, sys.argv[1:])
    soundfile.write(out, *load(files[0] if files else None)(text.read_text(encoding="utf-8")))
