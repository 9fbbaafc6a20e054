"""Reads an EPUB 2 or 3 into chapters. Places count through the spine's documents, laid end to end."""

import io
import itertools
import os
import textwrap
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from fstsel.errors import FstselWarning, TextError
from fstsel.system.files import PathLike
from fstsel.text.documents.blocks import Chapter
from fstsel.text.documents.epub_archive import ZIP_ERRORS, Archive, descendants, resolved
from fstsel.text.documents.epub_contents import Entry, chapter_entries, one_line
from fstsel.text.documents.html import parse_html
from fstsel.text.xml_tree import Element

_TEXT_TYPES = ("application/xhtml+xml", "text/html", "text/x-oeb1-document", "application/x-dtbook+xml")
_NCX_TYPE = "application/x-dtbncx+xml"
_LONGEST_TITLE = 80  # of one that is taken from a chapter's first line


@dataclass(frozen=True, slots=True)
class Book:
    title: str
    author: str
    chapters: list[Chapter]


@dataclass(frozen=True, slots=True)
class _Item:
    path: str
    media_type: str
    is_navigation: bool
    fallback: str


def _warn(archive: Archive, message: str) -> None:
    warnings.warn(f"{archive.name}: {message}", FstselWarning, stacklevel=2)


def _manifest(package: Element, base: str) -> dict[str, _Item]:
    return {
        item.get("id", ""): _Item(
            resolved(item.get("href", ""), base)[0],
            item.get("media-type", _TEXT_TYPES[0]),
            "nav" in item.get("properties", "").split(),
            item.get("fallback", ""),
        )
        for item in (element.attributes for element in descendants(package, "item"))
    }


def _spine(archive: Archive, package: Element, manifest: dict[str, _Item]) -> Iterator[str]:
    """The documents in reading order. Those that the spine puts outside that order, such as notes, come last."""
    for reference in sorted(descendants(package, "itemref"), key=lambda each: each.attributes.get("linear") == "no"):
        if (item := manifest.get(name := reference.attributes.get("idref", ""))) is None:
            raise TextError(f"{archive.name} is damaged: its spine names {name!r}, which its manifest lacks")
        tried = {name}
        while item.media_type not in _TEXT_TYPES and item.fallback in manifest and item.fallback not in tried:
            tried.add(item.fallback)
            item = manifest[item.fallback]
        if item.media_type not in _TEXT_TYPES:
            _warn(archive, f"{item.path} is {item.media_type}, not text, so it is not spoken")
        elif not item.is_navigation:
            yield item.path


def _contents(archive: Archive, manifest: dict[str, _Item]) -> list[Entry]:
    tables = [item.path for item in manifest.values() if item.is_navigation]
    for path in tables + [item.path for item in manifest.values() if item.media_type == _NCX_TYPE]:
        try:
            if entries := chapter_entries(archive, path):
                return entries
        except TextError:
            _warn(archive, f"the table of contents in {path} cannot be read")
    return []


def _chapters(archive: Archive, paths: list[str], entries: list[Entry], title: str) -> list[Chapter]:
    entries_in = defaultdict(list)
    for entry in entries:
        entries_in[entry.path.casefold()].append(entry)
    has_contents = any(path.casefold() in entries_in for path in paths)
    chapters, offset = [Chapter(title, [])], 0
    for path in paths:
        source = archive.text(path)
        reader = parse_html(source, offset)
        offset += len(source)
        blocks = reader.writer.blocks
        titles = {} if has_contents else {0: ""}
        for entry in entries_in[path.casefold()]:
            if entry.fragment in reader.anchors or not entry.fragment:
                titles[reader.anchors.get(entry.fragment, 0)] = entry.title
            else:
                titles.setdefault(0, entry.title)
        for first, end in itertools.pairwise([*sorted({0, *titles}), len(blocks)]):
            if first in titles:
                chapters.append(Chapter(titles[first], []))
            chapters[-1].blocks.extend(blocks[first:end])
    return [
        Chapter(
            chapter.title or textwrap.shorten(chapter.blocks[0].text, _LONGEST_TITLE, placeholder="…"), chapter.blocks
        )
        for chapter in chapters
        if any(character.isalnum() for block in chapter.blocks for character in block.text)
    ]


def _book(archive: Archive) -> Book:
    root = next(descendants(archive.xml("META-INF/container.xml"), "rootfile"), None)
    if root is None or "full-path" not in root.attributes:
        raise TextError(f"{archive.name} is damaged: META-INF/container.xml names no package")
    package = archive.xml(base := resolved(root.attributes["full-path"])[0])
    manifest = _manifest(package, base)
    archive.check(paths := list(_spine(archive, package, manifest)))
    title = one_line(next(descendants(package, "title"), None))
    author = ", ".join(map(one_line, descendants(package, "creator")))
    return Book(title, author, _chapters(archive, paths, _contents(archive, manifest), title))


def read_epub(source: PathLike | bytes) -> Book:
    """The book at a path, or in these bytes."""
    name = "the book" if isinstance(source, bytes) else os.fspath(source)
    try:
        with zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else name) as file:
            return _book(Archive(file, name))
    except OSError as cause:
        raise TextError(f"cannot read {name}: {cause.strerror}") from None
    except ZIP_ERRORS:
        raise TextError(f"{name} is not an EPUB, or is cut short: it cannot be opened as a ZIP archive") from None
