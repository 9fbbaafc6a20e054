"""Gives each prompt a file of its own inside the output folder."""

import re
import stat
import unicodedata
from pathlib import Path, PurePosixPath

from fstsel.errors import OutputError

MANIFEST = "manifest.csv"

# What some file system forbids, since a folder of prompts is usually copied to another machine.
_FORBIDDEN = re.compile(r'[\x00-\x1f\x7f-\x9f<>:"\\|?*\ud800-\udfff]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[1-9]|lpt[1-9])(\..*)?", re.IGNORECASE)
_LONGEST_NAME_BYTES = 200


def _check(id: str) -> None:
    if not id:
        raise OutputError("there is no id; give an id and a text")
    if forbidden := _FORBIDDEN.search(id):
        raise OutputError(f"an id cannot hold {forbidden[0]!r}; remove it")
    for part in id.split("/"):
        if not part or part.startswith("."):
            raise OutputError("an id must name a file inside the folder; start no part of it with / or a dot")
        if len(part.encode()) > _LONGEST_NAME_BYTES:
            raise OutputError(f"the id is too long for a file name; keep it to {_LONGEST_NAME_BYTES} bytes")
        if _WINDOWS_DEVICE.fullmatch(part):
            raise OutputError(f"Windows reserves the name {part!r}; choose another id")


def _folded(name: object) -> str:
    """A key that is equal for names that are one file on macOS or Windows."""
    parts = unicodedata.normalize("NFD", unicodedata.normalize("NFD", str(name)).casefold()).split("/")
    return "/".join(part.rstrip(". ") for part in parts)


class FileNames:
    """Assigns file names to prompts. Of two that want one name, the first gets it."""

    def __init__(self, extension: str) -> None:
        self._extension = extension
        self._files = {MANIFEST: "the manifest"}
        self._folders: dict[str, str] = {}

    def claim(self, id: str, line: int) -> str:
        """The file's path from the output folder."""
        _check(id)
        path = PurePosixPath(id)
        stem = path.stem if path.suffix.lower() in (".wav", self._extension.lower()) else path.name
        path = path.with_name(stem + self._extension)
        file, folders = _folded(path), [_folded(folder) for folder in path.parents[:-1]]
        for owner in (self._folders.get(file), *map(self._files.get, [file, *folders])):
            if owner:
                raise OutputError(f"its file {path} clashes with {owner}; choose another id")
        self._files[file] = f"the file of line {line}"
        self._folders |= dict.fromkeys(folders, f"the folder of line {line}")
        return str(path)


def plain_path(folder: Path, name: str) -> Path:
    """The path of a file in the folder, if writing there would change nothing but that file."""
    path = folder
    for part in name.split("/"):
        path /= part
        try:
            mode = path.lstat().st_mode
        except FileNotFoundError:
            break
        except OSError as cause:
            raise OutputError(f"cannot write {folder / name}: {cause.strerror}") from None
        except UnicodeError:
            raise OutputError(f"this locale cannot spell the name {name!r}; set LANG to C.UTF-8") from None
        if stat.S_ISLNK(mode):
            raise OutputError(f"{path} is a symbolic link, which batch does not follow; remove it")
        if not (stat.S_ISREG(mode) if path == folder / name else stat.S_ISDIR(mode)):
            raise OutputError(f"{path} is in the way; remove it")
    return folder / name
