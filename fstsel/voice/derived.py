"""Arrays that a selection method derives from a voice, made once and kept in the cache."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from fstsel.system import cache
from fstsel.voice.voice import Voice

Arrays = Mapping[str, np.ndarray]
_ALIGNMENT, _HEADER_BYTES = 64, 4096


def _write(arrays: Arrays, out: Path) -> None:
    header = {}
    with out.open("wb") as file:
        file.seek(_HEADER_BYTES)
        for name, array in arrays.items():
            header[name] = (array.dtype.str, array.shape, file.tell())
            file.write(array.tobytes() + bytes(-array.nbytes % _ALIGNMENT))
        file.seek(0)
        file.write(json.dumps(header).encode().ljust(_HEADER_BYTES))


def derived(voice: Voice, name: str, make: Callable[[], Arrays]) -> Arrays:
    """The arrays that `make` derives from the voice, cached. `name` must change when they do."""
    if name not in voice.derived:
        path = cache.cached(f"derived/{voice.manifest['checksum']}/{name}", "arrays", lambda out: _write(make(), out))
        data = np.memmap(path, np.uint8, "r")
        header = json.loads(data[:_HEADER_BYTES].tobytes())
        voice.derived[name] = {key: np.ndarray(shape, kind, data, at) for key, (kind, shape, at) in header.items()}
    return voice.derived[name]
