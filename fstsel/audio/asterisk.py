"""What Asterisk takes each extension for, and a warning for a file that it would misread."""

import os
import warnings
from pathlib import Path

from fstsel.audio.formats import TELEPHONE_RATE, Format
from fstsel.errors import FstselWarning
from fstsel.system.files import PathLike

# From formats/format_*.c of Asterisk 22, which goes by the extension alone and minds its case.
_EXPECTED = (
    (".pcm .ulaw .ul .mu .ulw", "8 kHz mu-law", ("RAW", "ULAW", 8000)),
    (".alaw .al .alw", "8 kHz A-law", ("RAW", "ALAW", 8000)),
    (".sln .slin .raw", "8 kHz 16-bit PCM", ("RAW", "PCM_16", 8000)),
    (".sln16", "16 kHz 16-bit PCM", ("RAW", "PCM_16", 16000)),
    (".gsm", "GSM", ("RAW", "GSM610", 8000)),
    (".g722", "G.722", ("RAW", "G722", 16000)),
    (".wav", "8 kHz 16-bit WAV", ("WAV", "PCM_16", 8000)),
    (".wav16", "16 kHz 16-bit WAV", ("WAV", "PCM_16", 16000)),
    (".WAV .wav49", "GSM in WAV", ("WAV", "GSM610", 8000)),
    (".ogg", "8 kHz Vorbis", ("OGG", "VORBIS", 8000)),
)


def _is_among_its_sounds(path: PathLike) -> bool:
    folders = {*Path(path).absolute().parent.parts, *Path(os.path.realpath(path)).parent.parts}
    return "asterisk" in folders and bool(folders & {"sounds", "moh"})


def warn_if_misread(path: PathLike, format: Format, rate: int, for_asterisk: bool = False) -> None:
    """Warns if the file seems to be meant for Asterisk, which would play it as noise, too slowly or not at all."""
    extension = Path(path).suffix
    for extensions, description, expected in _EXPECTED:
        if extension not in extensions.split() or (format.container, format.codec, rate) == expected:
            continue
        if for_asterisk or (extension == ".pcm" and rate == TELEPHONE_RATE) or _is_among_its_sounds(path):
            message = (
                f"Asterisk takes {extension} for {description}, and this is {format.name} at {rate} Hz; "
                "for Asterisk, write ulaw, alaw, gsm, g722 or sln16 under its own extension"
            )
            warnings.warn(message, FstselWarning, stacklevel=3)
