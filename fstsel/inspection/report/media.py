"""Speech as the page holds it: lossless audio, a waveform, a spectrogram and a pitch track."""

import base64
import io
import struct
import zlib
from typing import Any

import numpy as np
import soundfile

from fstsel.audio.features import FRAME_SECONDS
from fstsel.audio.pitch import track_pitch
from fstsel.speech.result import Speech

# Short enough to show formants and a join's edge, rather than harmonics.
WINDOW_SECONDS, BIN_HZ, TOP_HZ = 0.008, 50, 8000
RANGE_DB, SHADES = 65, 32
PRE_EMPHASIS = 0.97


def flac(speech: Speech) -> str:
    """The speech as FLAC in base 64. A lossy codec would smear the joins that the page is there to judge."""
    file = io.BytesIO()
    soundfile.write(file, speech.samples, speech.sample_rate, format="FLAC")
    return base64.b64encode(file.getvalue()).decode()


def _png(shades: np.ndarray) -> bytes:
    """(rows, columns) of black ink, from clear at 0 to solid at SHADES - 1, so that it suits either theme."""
    height, width = shades.shape
    chunks = {
        b"IHDR": struct.pack(">2I5B", width, height, 8, 3, 0, 0, 0),
        b"PLTE": bytes(3 * SHADES),
        b"tRNS": (255 * np.linspace(0, 1, SHADES) ** 1.3).astype(np.uint8).tobytes(),
        b"IDAT": zlib.compress(np.pad(shades.astype(np.uint8), ((0, 0), (1, 0))).tobytes()),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in chunks.items()
    )


def _frames(signal: np.ndarray, size: int, hop: int) -> np.ndarray:
    return np.lib.stride_tricks.sliding_window_view(np.pad(signal, size // 2), size)[::hop]


def spectrogram(signal: np.ndarray, rate: int) -> np.ndarray:
    """(bins, frames) shades, the highest frequency first."""
    size = round(WINDOW_SECONDS * rate)
    emphasized = np.append(0, signal[1:] - PRE_EMPHASIS * signal[:-1])
    frames = _frames(emphasized, size, round(FRAME_SECONDS * rate)) * np.hanning(size)
    decibels = 20 * np.log10(np.abs(np.fft.rfft(frames, rate // BIN_HZ))[:, : TOP_HZ // BIN_HZ] + 1e-9)
    return np.rint((1 + (decibels - decibels.max()) / RANGE_DB).clip(0, 1) * (SHADES - 1)).T[::-1]


def pictures(speech: Speech) -> dict[str, Any]:
    signal, rate = speech.samples.astype(np.float32) / 32768, speech.sample_rate
    hop = round(FRAME_SECONDS * rate)
    frames = _frames(signal, hop, hop) * 100 / (np.abs(signal).max() + 1e-9)
    return {
        "waveform": {
            "step": hop / rate,
            "low": frames.min(axis=1).astype(int).tolist(),
            "high": frames.max(axis=1).astype(int).tolist(),
        },
        "spectrogram": {
            "png": base64.b64encode(_png(spectrogram(signal, rate))).decode(),
            "top": min(TOP_HZ, rate // 2),
        },
        "pitch": {
            "step": FRAME_SECONDS,
            "hertz": np.rint(track_pitch(signal, rate, FRAME_SECONDS)).astype(int).tolist(),
        },
    }
