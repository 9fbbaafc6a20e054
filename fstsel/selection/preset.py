"""A preset: a selection method as TOML. It is laid over the default one, and single settings over both."""

import difflib
import math
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fstsel.errors import SettingsError
from fstsel.files import PathLike, read_text

PRESETS = Path(__file__).with_name("presets")
FORMAT_VERSION = 1

# Every other number is from 0 to MOST.
MOST = 10_000
RANGES = {
    "search.preselected": (1, 2000),
    "search.candidates": (1, 200),
    "search.runs": (0, 50),
    "search.joins": (1, 400),
    "audio.shift_ms": (0, 10),
    "audio.crossfade_ms": (0.5, 40),
}


class Preset:
    """Settings by dotted key, such as `preset["join.pitch"]`."""

    def __init__(self, name_or_path: PathLike | None = None, settings: Mapping[str, Any] | None = None) -> None:
        self.values = _read(PRESETS / "default.toml")
        if name_or_path is not None:
            path = _find(name_or_path)
            self._change(_read(path), f"{path}: ")
        self._change(_flattened(settings or {}), "")
        self._weights: dict[str, dict[str, float]] = {}

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def weights(self, section: str) -> dict[str, float]:
        """The section's terms that are in use."""
        if section not in self._weights:
            self._weights[section] = {
                key.partition(".")[2]: value
                for key, value in self.values.items()
                if key.startswith(f"{section}.") and value
            }
        return self._weights[section]

    def _change(self, changes: Mapping[str, Any], where: str) -> None:
        for key, value in changes.items():
            if key not in self.values:
                alike = [known for known in self.values if known.endswith(f".{key}")]
                alike = alike or difflib.get_close_matches(key, self.values, 1)
                hint = f"did you mean {' or '.join(alike)}?" if alike else "docs/settings.md lists them"
                raise SettingsError(f"{where}there is no setting {key!r}; {hint}")
            self.values[key] = _checked(key, value, type(self.values[key]), where)


def _checked(key: str, value: Any, kind: type, where: str) -> Any:
    if kind is bool:
        if str(value).lower() not in ("true", "false"):
            raise SettingsError(f"{where}{key} must be true or false, not {value!r}")
        return str(value).lower() == "true"
    least, most = RANGES.get(key, (0, MOST))
    try:
        number = kind(str(value))
    except ValueError:
        number = math.nan
    if not least <= number <= most:
        what = "a whole number" if kind is int else "a number"
        raise SettingsError(f"{where}{key} must be {what} from {least} to {most}, not {value!r}")
    return number


def _find(name_or_path: PathLike) -> Path:
    shipped = {path.stem: path for path in sorted(PRESETS.glob("*.toml"))}
    if str(name_or_path) in shipped:
        return shipped[str(name_or_path)]
    if not Path(name_or_path).is_file():
        raise SettingsError(f"no preset named {str(name_or_path)!r}; give a TOML file or one of: {', '.join(shipped)}")
    return Path(name_or_path)


def _flattened(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= _flattened(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
    return flat


def _read(path: Path) -> dict[str, Any]:
    try:
        values = _flattened(tomllib.loads(read_text(path, SettingsError)))
    except tomllib.TOMLDecodeError as cause:
        raise SettingsError(f"{path} is not valid TOML: {cause}") from None
    if (version := values.pop("version", FORMAT_VERSION)) != FORMAT_VERSION:
        raise SettingsError(
            f"{path} has preset version {version!r}, and this fstsel reads {FORMAT_VERSION}; upgrade it"
        )
    return values
