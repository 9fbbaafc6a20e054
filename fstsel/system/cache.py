"""The user's cache of files that are slow to make: compiled grammars and unpacked audio.

An entry is named by a hash of what it is made from. It is written under a lock and a temporary name, and counts
only once its seal, a file beside it with its size, time and checksum, is there and agrees with it.
"""

import contextlib
import hashlib
import itertools
import os
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import platformdirs

from fstsel.errors import OutputError
from fstsel.system.files import checksum

# Versions of one grammar or voice that are kept, so that switching between branches does not recompile.
KEPT_VERSIONS = 3

# The folder of archives that `voice get` has not finished with. They have no seals.
DOWNLOADS = "downloads"

# How many entries this process found ready, by the first part of their family.
found: Counter[str] = Counter()


def content_key(*parts: bytes | str) -> str:
    digest = hashlib.sha256()
    for part in parts:
        data = part.encode(errors="surrogateescape") if isinstance(part, str) else part
        digest.update(len(data).to_bytes(8, "little") + data)
    return digest.hexdigest()[:24]


def folders(making: bool = False) -> Iterator[Path]:
    """The cache's place, then a private one among the temporary files for when that cannot be written."""
    yield Path(os.environ.get("FSTSEL_CACHE") or platformdirs.user_cache_dir("fstsel"))
    import tempfile

    with contextlib.suppress(OSError):
        spare = Path(tempfile.gettempdir()) / f"fstsel-cache-{os.getuid()}"
        if making:
            spare.mkdir(mode=0o700, exist_ok=True)
        status = spare.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o022:
            yield spare


def ready(family: str, key: str) -> Path | None:
    """The entry's file, if a whole one is there."""
    return next((entry for folder in folders() if _is_whole(entry := folder / family / key)), None)


def cached(family: str, key: str, make: Callable[[Path], object]) -> Path:
    """The entry's file; `make` writes it if no whole one is there."""
    failure = None
    for folder in folders(making=True):
        entry = folder / family / key
        if _is_whole(entry):
            found[family.partition("/")[0]] += 1
            return entry
        try:
            _fill(entry, make)
        except OSError as cause:
            failure = failure or f"cannot write the cache in {folder}: {cause.strerror}"
        else:
            return entry
    raise OutputError(f"{failure}; set FSTSEL_CACHE to a folder that can be written")


def _own_files(folder: Path) -> Iterator[Path]:
    """The files that `cached` wrote, known by the lock and seals beside them. FSTSEL_CACHE may hold others too."""
    for place, _, names in os.walk(folder):
        if "lock" in names and Path(place) != folder:
            is_download = Path(place).parent == folder / DOWNLOADS
            for name in names:
                if (
                    (is_download and name != "lock")
                    or name == "partial"
                    or name.endswith(".seal")
                    or f"{name}.seal" in names
                ):
                    yield Path(place, name)


def sizes(folder: Path) -> Counter[str]:
    """Bytes in one of the `folders`, by the first part of the entries' family."""
    counted: Counter[str] = Counter()
    for path in _own_files(folder):
        with contextlib.suppress(FileNotFoundError):
            counted[path.relative_to(folder).parts[0]] += path.lstat().st_size
    return counted


def clear(folder: Path) -> int:
    """Deletes the entries, each under its lock, and returns their bytes. A process that has one open keeps it."""
    from filelock import FileLock

    freed = 0
    try:
        for family, paths in itertools.groupby(list(_own_files(folder)), lambda path: path.parent):
            with FileLock(family / "lock"):
                for path in sorted(paths, key=lambda path: path.suffix == ".seal"):
                    with contextlib.suppress(FileNotFoundError):
                        freed += path.lstat().st_size
                        path.unlink()
                (family / "lock").unlink(missing_ok=True)
            for empty in itertools.takewhile(lambda above: above != folder, (family, *family.parents)):
                with contextlib.suppress(OSError):
                    empty.rmdir()
    except OSError as cause:
        raise OutputError(f"cannot clear the cache in {folder}: {cause.strerror}") from None
    return freed


def _is_whole(entry: Path) -> bool:
    try:
        size, modified, crc = map(int, entry.with_suffix(".seal").read_bytes().split())
        status = entry.stat()
        if status.st_size != size:
            return False
        if status.st_mtime_ns == modified:
            return True
        whole = checksum(entry) == crc  # copied or written to since it was sealed
    except (OSError, ValueError):
        return False
    if whole:
        with contextlib.suppress(OSError):
            os.utime(entry, ns=(modified, modified))
    return whole


def _fill(entry: Path, make: Callable[[Path], object]) -> None:
    from filelock import FileLock

    entry.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(entry.parent / "lock"):
        if _is_whole(entry):  # another process made it while this one waited
            return
        partial = entry.parent / "partial"  # one name, so what a killed process left is overwritten
        try:
            make(partial)
            with partial.open("rb") as file:
                os.fsync(file.fileno())
            # A time in the past, so that even a write within the same tick of the clock changes it.
            os.utime(partial, (0, partial.stat().st_mtime - 2))
            status = partial.stat()
            seal = f"{status.st_size} {status.st_mtime_ns} {checksum(partial)}"
            partial.replace(entry)
        finally:
            partial.unlink(missing_ok=True)
        entry.with_suffix(".seal").write_text(seal)
        for old in sorted(entry.parent.glob("*.seal"), key=lambda path: -path.stat().st_mtime_ns)[KEPT_VERSIONS:]:
            old.with_suffix("").unlink(missing_ok=True)
            old.unlink()
