"""Writes tuned weights: into the voice, or as a preset of their own."""

import json
import os
from pathlib import Path

from fstsel.errors import OutputError
from fstsel.selection.preset import FORMAT_VERSION, PRESETS, Preset
from fstsel.system.files import SHIPPED_VOICES, write_text
from fstsel.tuning.trials import Weights
from fstsel.voice.voice import Voice


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _tables(weights: Weights) -> str:
    tables: dict[str, list[str]] = {}
    for key in sorted(weights, key=lambda key: key.startswith("phone.")):
        *table, name = key.split(".", 2)
        shown = name if name.isascii() and name.isidentifier() else _quoted(name)
        tables.setdefault(".".join(table), []).append(f"{shown} = {weights[key]!r}\n")
    return "".join(f"\n[{table}]\n{''.join(rows)}" for table, rows in tables.items())


def check_writable(voice: Voice, preset: Preset, output: Path | None) -> None:
    """Fails early if the result could not be written."""
    if output is None:
        remedy = "write the weights to a preset with -o FILE.toml, or tune a copy of its folder"
        folder = preset.tuned_file(voice.folder).parent
        if voice.folder.resolve().is_relative_to(SHIPPED_VOICES.resolve()):
            raise OutputError(f"the voice {voice.name} is part of fstsel and is not changed; {remedy}")
        if folder.is_file() or not os.access(folder if folder.exists() else voice.folder, os.W_OK):
            raise OutputError(f"cannot write into the voice in {voice.folder}; {remedy}")
    elif output.resolve() == preset.path.resolve():
        raise OutputError(f"{output} is the preset that is being tuned; choose another file")
    elif os.path.isdir(output) or not os.access(output.parent, os.W_OK):  # noqa: PTH112 - a name may be too long
        raise OutputError(f"cannot write {output}; give a file in a folder that exists and can be written to")


def store(voice: Voice, preset: Preset, weights: Weights, remark: str, output: Path | None) -> Path:
    if output is None:
        output, origin = preset.tuned_file(voice.folder), f"tuned_from = {_quoted(preset.fingerprint())}"
        try:
            output.parent.mkdir(exist_ok=True)
        except OSError as cause:
            raise OutputError(f"cannot write {output}: {cause.strerror}") from None
    elif preset.path.parent == PRESETS:
        origin = f"base = {_quoted(preset.path.stem)}"
    else:
        origin = f"base = {_quoted('./' + os.path.relpath(preset.path.resolve(), output.parent.resolve()))}"
    write_text(output, f"# {remark}\nversion = {FORMAT_VERSION}\n{origin}\n{_tables(weights)}")
    return output
