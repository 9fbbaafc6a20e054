"""MP3 streams by `lameenc`, which is optional (LGPL) and offers the fast mode of LAME that libsndfile does not."""

import functools
import importlib.util
from collections.abc import Iterable, Iterator

import numpy as np

# LAME's "fast", which skips the noise-shaping search: most of the work, and little gain at these bit rates.
_QUALITY = 7


@functools.cache
def is_available() -> bool:
    return importlib.util.find_spec("lameenc") is not None


def _kilobits_per_second(rate: int) -> int:
    """For MPEG 2.5, 2 and 1. It is constant, so that a stream's length can be told from its size."""
    return 32 if rate < 16_000 else 64 if rate < 32_000 else 128


def stream(blocks: Iterable[np.ndarray], rate: int) -> Iterator[bytes]:
    """The frames that each block of int16 samples completes, which may be none."""
    import lameenc

    encoder = lameenc.Encoder()
    encoder.silence()
    encoder.set_channels(1)
    encoder.set_in_sample_rate(rate)
    encoder.set_out_sample_rate(rate)
    encoder.set_bit_rate(_kilobits_per_second(rate))
    encoder.set_quality(_QUALITY)
    yield bytes(encoder.encode(b""))  # or it would refuse to flush a stream without samples
    for block in blocks:
        yield bytes(encoder.encode(block.astype("<i2", copy=False).tobytes()))
    yield bytes(encoder.flush())
