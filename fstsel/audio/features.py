"""Frame features every 5 ms: energy, 16 mel cepstra, log F0 and voicing."""

import functools

import numpy as np
import soxr

from fstsel.audio.pitch import track_pitch

FRAME_SECONDS = 0.005
CEPSTRA = 16

ANALYSIS_RATE = 16_000
_WINDOW, _FFT, _BANDS = 320, 512, 40
_EVERY_FRAME = slice(None, None, round(FRAME_SECONDS * ANALYSIS_RATE))
# Some 60 dB under speech, so that digital silence and room noise look alike.
_FLOOR = 1e-8


def runs(marked: np.ndarray) -> np.ndarray:
    """(runs, 2): where each run of marks begins, and the place after its end."""
    return np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)


def at_analysis_rate(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    floats = samples.astype(np.float32) / (32768 if samples.dtype == np.int16 else 1)
    return floats if sample_rate == ANALYSIS_RATE else soxr.resample(floats, sample_rate, ANALYSIS_RATE)


@functools.cache
def _mel_bands() -> np.ndarray:
    def mel(hertz: np.ndarray | float) -> np.ndarray:
        return np.log1p(np.asarray(hertz) / 700)

    centres, spacing = np.linspace(mel(60), mel(7600), _BANDS + 2, retstep=True)
    bins = mel(np.fft.rfftfreq(_FFT, 1 / ANALYSIS_RATE))
    return np.maximum(0, 1 - np.abs(bins[:, None] - centres[1:-1]) / spacing).astype(np.float32)


def energy_and_cepstra(signal: np.ndarray, centres: np.ndarray | slice = _EVERY_FRAME) -> np.ndarray:
    """(frames, 1 + CEPSTRA) of a signal at the analysis rate, around the given samples. Energy is in dB."""
    window = np.hanning(_WINDOW).astype(np.float32)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(signal, _WINDOW // 2), _WINDOW)[centres] * window
    scale = (window**2).sum()
    power = np.abs(np.fft.rfft(frames, _FFT)) ** 2 / scale
    cosines = np.cos(np.pi / _BANDS * np.outer(np.arange(_BANDS) + 0.5, np.arange(1, CEPSTRA + 1))) / _BANDS
    energy = 10 * np.log10((frames**2).sum(axis=1) / scale + 10 * _FLOOR)
    return np.column_stack((energy, np.log(power @ _mel_bands() + _FLOOR) @ cosines)).astype(np.float32)


def frame_features(signal: np.ndarray) -> np.ndarray:
    """(frames, 19). Log F0 is carried through unvoiced stretches; it is NaN if nothing is voiced."""
    spectral = energy_and_cepstra(signal)
    f0 = track_pitch(signal, ANALYSIS_RATE, FRAME_SECONDS)[: len(spectral)]
    f0 = np.pad(f0, (0, len(spectral) - len(f0)))
    voiced = np.flatnonzero(f0)
    log_f0 = np.interp(np.arange(len(f0)), voiced, np.log(f0[voiced])) if len(voiced) else np.full(len(f0), np.nan)
    return np.column_stack((spectral, log_f0, f0 > 0)).astype(np.float32)
