"""The values of SSML's <prosody>, in the forms of versions 1.0 and 1.1. A signed value changes the enclosing one."""

import re
from collections.abc import Callable
from dataclasses import replace

from fstsel.text.xml_tree import Element, XmlError
from fstsel.voice.utterance import PITCH_LIMITS, RATE_LIMITS, Style

NUMBER = r"(\d{1,9}(?:\.\d*)?|\.\d+)"
LOUDEST_DB = 24

_VOLUME_DB = {"silent": -999, "x-soft": -12, "soft": -6, "medium": 0, "default": 0, "loud": 4, "x-loud": 8}
_RATES = {"x-slow": 0.67, "slow": 0.8, "medium": 1.0, "default": 1.0, "fast": 1.25, "x-fast": 1.5}
_SEMITONES = {"x-low": -5, "low": -2.5, "medium": 0, "default": 0, "high": 2.5, "x-high": 5}

Warn = Callable[[Element, str], None]


def _amount(value: str, units: str) -> tuple[bool, float, str] | None:
    """Whether it has a sign, the number, and the unit in lower case."""
    match = re.fullmatch(rf"([+-]?){NUMBER} ?({units})", value, re.IGNORECASE)
    return (bool(match[1]), float(match[1] + match[2]), match[3].lower()) if match else None


def _clamp(element: Element, name: str, factor: float, limits: tuple[float, float], warn: Warn) -> float:
    """The nearest value within the limits, which the standard asks for instead of an error."""
    if (held := min(max(factor, limits[0]), limits[1])) != factor:
        warn(element, f"the {name} is held to {held:g} times the voice's own")
    return held


def _with_volume(element: Element, volume: str, style: Style, warn: Warn) -> Style:
    if volume in _VOLUME_DB:
        gain = 10 ** (_VOLUME_DB[volume] / 20)
    elif change := _amount(volume, "dB|%|"):
        is_signed, amount, unit = change
        if unit == "db":
            gain = style.gain * 10 ** (min(amount, 100) / 20)
        else:  # SSML 1.0's scale from 0 to 100
            gain = max(style.gain * (1 + amount / 100) if is_signed else amount / 100, 0)
    else:
        raise XmlError(element.line, f"a volume is like +6dB, or one of {', '.join(_VOLUME_DB)}")
    if gain > 10 ** (LOUDEST_DB / 20):
        raise XmlError(element.line, f"the volume may be raised by at most {LOUDEST_DB} dB")
    return replace(style, gain=gain)


def _with_rate(element: Element, value: str, style: Style, warn: Warn) -> Style:
    if value in _RATES:
        return replace(style, rate=_RATES[value])
    if not (change := _amount(value, "%|")):
        raise XmlError(element.line, f"a rate is like 80%, +20% or 1.2, or one of {', '.join(_RATES)}")
    is_signed, amount, unit = change
    share = amount / 100 if unit else amount
    rate = style.rate * (1 + share) if is_signed else share
    return replace(style, rate=_clamp(element, "rate", rate, RATE_LIMITS, warn))


def _with_pitch(element: Element, value: str, style: Style, warn: Warn) -> Style:
    if value in _SEMITONES:
        return replace(style, pitch=2 ** (_SEMITONES[value] / 12), hertz=0.0)
    if not (change := _amount(value, "Hz|st|%")):
        raise XmlError(element.line, f"a pitch is like +2st, -10%, +20Hz or 180Hz, or one of {', '.join(_SEMITONES)}")
    is_signed, amount, unit = change
    if unit == "hz":
        return replace(style, hertz=style.hertz + amount) if is_signed else replace(style, pitch=0.0, hertz=amount)
    if unit == "%" and not is_signed:
        style, factor = replace(style, pitch=1.0, hertz=0.0), amount / 100
    else:
        factor = 2 ** (min(amount, 100) / 12) if unit == "st" else max(1 + amount / 100, 0)
    if style.hertz:  # only the voice can tell whether this is within the limits
        return replace(style, pitch=style.pitch * min(factor, 100), hertz=style.hertz * min(factor, 100))
    return replace(style, pitch=_clamp(element, "pitch", style.pitch * factor, PITCH_LIMITS, warn))


_ATTRIBUTES = {"volume": _with_volume, "rate": _with_rate, "pitch": _with_pitch}


def styled(element: Element, style: Style, warn: Warn) -> Style:
    """The style inside a <prosody> that stands in the given one."""
    for name, value in sorted(element.attributes.items()):
        if name in _ATTRIBUTES:
            style = _ATTRIBUTES[name](element, value.strip(), style, warn)
        else:
            warn(element, f"prosody's {name} is not supported, and is ignored")
    return style
