"""Piper's ljspeech-medium model: the reader of the lj voice's script, and a peer in benchmarks."""

import json
from pathlib import Path

import numpy as np
import onnxruntime
from huggingface_hub import hf_hub_download
from piper import PiperConfig, PiperVoice, SynthesisConfig

REPOSITORY = "rhasspy/piper-voices"
MODEL = "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx"


def model_path() -> Path:
    hf_hub_download(REPOSITORY, MODEL + ".json")
    return Path(hf_hub_download(REPOSITORY, MODEL))


class PiperReader:
    """Piper on one ONNX thread. Noise settings left as None are the model's own."""

    def __init__(self, noise_scale: float | None = None, noise_w: float | None = None) -> None:
        model = model_path()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        self.voice = PiperVoice(
            session=onnxruntime.InferenceSession(str(model), options, providers=["CPUExecutionProvider"]),
            config=PiperConfig.from_dict(json.loads(Path(f"{model}.json").read_text(encoding="utf-8"))),
        )
        self.sample_rate: int = self.voice.config.sample_rate
        # Piper's peak normalization would give every sentence another level, and every join a step.
        self.config = SynthesisConfig(noise_scale=noise_scale, noise_w_scale=noise_w, normalize_audio=False)

    def read(self, text: str) -> np.ndarray:
        return np.concatenate([chunk.audio_float_array for chunk in self.voice.synthesize(text, self.config)])
