"""Parses SSML and PLS into a tree that remembers source positions. No entity is expanded and nothing is fetched."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

DEEPEST = 64


class XmlError(ValueError):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(f"line {line}: {message}")
        self.line, self.message = line, message


@dataclass(frozen=True, slots=True)
class Characters:
    text: str
    start: int
    end: int  # further than the text is long, for a reference such as &amp;


@dataclass(slots=True)
class Element:
    name: str
    attributes: dict[str, str]
    line: int
    start: int
    end: int = 0
    children: list["Element | Characters"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(child.text for child in self.children)

    def elements(self, *names: str) -> list["Element"]:
        return [child for child in self.children if isinstance(child, Element) and child.name in names]


def parse_xml(source: str, offset: int = 0) -> Element:
    """The root element. Positions are characters of `source`, plus `offset`."""
    data = source.encode(errors="replace")
    parser = expat.ParserCreate("utf-8")
    stack = [Element("", {}, 1, 0)]
    seen_bytes, seen_characters = 0, offset

    def position() -> int:
        nonlocal seen_bytes, seen_characters
        seen_characters += len(data[seen_bytes : parser.CurrentByteIndex].decode())
        seen_bytes = parser.CurrentByteIndex
        return seen_characters

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(stack) > DEEPEST:
            raise XmlError(parser.CurrentLineNumber, f"elements are nested more than {DEEPEST} deep")
        element = Element(name.rpartition(":")[2], attributes, parser.CurrentLineNumber, position())
        stack[-1].children.append(element)
        stack.append(element)

    def end(_: str) -> None:
        stack.pop().end = position()

    def characters(text: str) -> None:
        at = position()
        reference = re.match(r"&#?\w+;", source[at - offset : at - offset + 12]) if len(text) == 1 else None
        stack[-1].children.append(Characters(text, at, at + len(reference[0] if reference else text)))

    def refuse_entity(name: str, *_: object) -> None:
        raise XmlError(parser.CurrentLineNumber, f"entities are not expanded; write out {name!r} where it is used")

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, characters
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(data, True)
    except expat.ExpatError as cause:
        hint = "; write & as &amp; and < as &lt;" if "invalid token" in str(cause) else ""
        raise XmlError(cause.lineno, expat.ErrorString(cause.code) + hint) from None
    (root,) = stack[0].children
    assert isinstance(root, Element)
    return root
