"""The catalogue in the Wyoming protocol's terms. Presets are a voice's speakers, and every grammar applies."""

import re
from collections.abc import Mapping
from typing import Any

from wyoming.info import Attribution, Info, TtsProgram, TtsVoice, TtsVoiceSpeaker

from fstsel import __version__
from fstsel.server.catalogue import Catalogue, Choice
from fstsel.server.limits import Refusal
from fstsel.server.wyoming_events import optional

# The English dictionary and grammars are American.
_USUAL_REGIONS = {"en": "en-US"}


def _tags(language: str) -> list[str]:
    """The language without and with its region: Home Assistant's `tts.speak` takes only a tag that is listed."""
    tag = language.replace("_", "-")
    return list(dict.fromkeys([tag.partition("-")[0], _USUAL_REGIONS.get(tag, tag)]))


def info(catalogue: Catalogue) -> Info:
    maker = Attribution("fstsel", url="")
    speakers = [TtsVoiceSpeaker(name) for name in catalogue.presets] if len(catalogue.presets) > 1 else None
    voices = [
        TtsVoice(name, maker, True, name, None, languages=_tags(voice.manifest["language"]), speakers=speakers)
        for name, voice in catalogue.voices.items()
    ]
    description = "Unit-selection speech synthesis"
    program = TtsProgram("fstsel", maker, True, description, __version__, voices, supports_synthesize_streaming=True)
    return Info(tts=[program])


def _subtags(language: str) -> list[str]:
    return re.split("[-_]", language.lower())


def _voice_for(language: str, catalogue: Catalogue) -> str:
    """The first voice of exactly that language, or else of any of its regions."""
    languages = {name: voice.manifest["language"] for name, voice in catalogue.voices.items()}
    for length in (None, 1):
        for name, spoken in languages.items():
            if _subtags(spoken)[:length] == _subtags(language)[:length]:
                return name
    offer = ", ".join(dict.fromkeys(languages.values()))
    raise Refusal(f"this server has no voice for the language {language[:80]!r}; it speaks: {offer}", "unknown_voice")


def choice_of(data: Mapping[str, Any], catalogue: Catalogue) -> Choice:
    voice = optional(data, "voice", dict) or {}
    name, language, speaker = (optional(voice, key, str) or None for key in ("name", "language", "speaker"))
    if name is None and language is not None:
        name = _voice_for(language, catalogue)
    return catalogue.choose(name, preset=speaker)
