"""Takes the files that a build needs out of a tar archive.

Only the contents of plain files are copied. No link, device, owner or mode is ever made from an archive, so no member
can lead a later one out of the folder.
"""

import shutil
import tarfile
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from fstsel.errors import CorpusError
from fstsel.system.progress import progress


def unpack(archive: Path, folder: str, patterns: Sequence[str], out: Path) -> None:
    """Copies the members of the archive's `folder` that match a pattern into `out`. Each pattern must match."""
    wanted = {pattern: PurePosixPath("/", folder, pattern) for pattern in patterns}
    matched = set()
    try:
        with tarfile.open(archive) as members:
            for member in progress(iter(members.next, None), "unpacking"):
                name = PurePosixPath(member.name)
                if name.is_absolute() or ".." in name.parts:
                    raise CorpusError(f"{archive.name} is refused: {member.name!r} points outside its folder")
                matching = {pattern for pattern, whole in wanted.items() if ("/" / name).match(str(whole))}
                if matching:
                    if not member.isfile() or (contents := members.extractfile(member)) is None:
                        raise CorpusError(f"{archive.name} is refused: {member.name!r} is a link or special file")
                    path = out / name.relative_to(folder)
                    path.parent.mkdir(parents=True, exist_ok=True)
                    with path.open("wb") as file:
                        shutil.copyfileobj(contents, file)
                    matched |= matching
    except (tarfile.TarError, EOFError):
        raise CorpusError(f"{archive.name} is not a whole tar archive") from None
    if lacking := [pattern for pattern in patterns if pattern not in matched]:
        raise CorpusError(f"{archive.name} is not the expected corpus: it has no {folder}/{lacking[0]}")
