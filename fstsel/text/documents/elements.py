"""What HTML's elements mean for speech. Markdown's are the same ones."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fstsel.text.documents.blocks import BlockWriter
from fstsel.text.documents.superscripts import LONGEST_EXPONENT, is_exponent
from fstsel.text.sentences import NUMERAL


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


BLOCKS = _names("""address article aside blockquote body caption center dd details dialog dir div dl dt fieldset
    figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr html legend li main menu nav ol p pre section
    summary table tbody tfoot thead tr ul""")
VOID = _names("area base br col embed hr img input link meta param source track wbr")
UNSPOKEN = _names("""annotation annotation-xml audio canvas datalist iframe nav noscript rp rt script select style svg
    template title video""")
_SET_APART = _names("button label input textarea mi mn mo mtext")
KNOWN = BLOCKS | VOID | UNSPOKEN | _SET_APART
KNOWN |= _names("""a abbr b bdi bdo big cite code colgroup del dfn em font head i ins kbd mark math mfrac mrow msqrt
    msub msup option picture q ruby s samp semantics small span strike strong sub sup td th time tt u var""")

# Of ARIA, and of EPUB's structural semantics.
_UNSPOKEN_ROLES = _names("""navigation search menu menubar doc-noteref doc-backlink doc-pagebreak doc-toc doc-pagelist
    noteref backlink pagebreak page-list""")
# What common generators write instead of those.
_UNSPOKEN_CLASSES = _names("""noteref footnote-ref footnote-reference fnanchor pagenum headerlink mw-editsection navbar
    navheader navfooter breadcrumb breadcrumbs skip-link skip-to-content skiplink mw-jump-link material-icons
    material-symbols-outlined""")
_HIDING_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)

# A start tag ends these open elements, whose end tags HTML lets one leave out, but none outside its container.
_CELLS, _TERMS, _RUBY = _names("td th"), _names("dd dt"), _names("rp rt")
_IMPLIED_ENDS = {"li": (_names("li"), _names("ol ul menu")), "tr": (_names("tr"), _names("table"))}
_IMPLIED_ENDS |= dict.fromkeys(_CELLS, (_CELLS, _names("table"))) | dict.fromkeys(_TERMS, (_TERMS, _names("dl")))
_IMPLIED_ENDS |= dict.fromkeys(_RUBY, (_RUBY, _names("ruby")))
_LOOK_BACK = 32  # open elements, which keeps unclosed tags from taking quadratic time

_LONGEST_MARK = 12
_RAISED_MARK = re.compile(r"[\[(]?(?:\d{1,4}|[a-z]|[ivxl]+|[*†‡§]+|note \d+)[\])]?")
_MARK = re.compile(r"\[\d{1,4}\]|[*†‡¶#]+|[↩↑^]\ufe0e?|[⁰¹²³⁴-⁹]+")
_TOUCHING_MARK = re.compile(r"[a-z][a-z.,;?!]\d{1,3}|[.,?!][\"”’)]\d{1,3}")
_SUPERSCRIPTS = str.maketrans("0123456789-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻")
_CODE = _names("code kbd pre samp tt")
_HEADINGS = _names("h1 h2 h3 h4 h5 h6")
# Up to 99, alone or before a title. One letter and a full stop may be an initial.
_NUMERAL = re.compile(r"(?=[IVXL])(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})(?=\.?$|[:\n]|\ [-–—]|—|(?<=..)\.\s)")
_INITIAL = re.compile('["“‘]?[A-Z]')  # a picture of a paragraph's first letter
_LEVELS = {"em": 1, "strong": 2}


@dataclass(slots=True)
class _Open:
    name: str
    is_unspoken: bool
    outer_level: int
    block: int  # how many blocks there were when it opened
    place: int  # and how many characters the next had
    links_within: bool = False  # it is, or is in, a link to a place in a document
    is_raised: bool = False
    number: int = 1  # of an ordered list's next item


def _is_unspoken(name: str, attributes: Mapping[str, str]) -> bool:
    roles = f"{attributes.get('role', '')} {attributes.get('epub:type', '')}".split()
    return (
        name in UNSPOKEN
        or attributes.get("hidden", "until-found") != "until-found"
        or (name == "dialog" and "open" not in attributes)
        or attributes.get("aria-hidden") == "true"
        or not _UNSPOKEN_ROLES.isdisjoint(roles)
        or not _UNSPOKEN_CLASSES.isdisjoint(attributes.get("class", "").split())
        or bool(_HIDING_STYLE.search(attributes.get("style", "")))
    )


def _whole_number(text: str | None, default: int) -> int:
    return int(text) if text and re.fullmatch("[0-9]{1,9}", text) else default


class ElementReader:
    """Takes tags and text in order, and writes the blocks that a reader would see."""

    def __init__(self) -> None:
        self.writer = BlockWriter()
        self.anchors: dict[str, int] = {}  # for each id, the number of the block that it is in or before
        self._open = [_Open("", False, 0, 0, 0)]
        self._counts: Counter[str] = Counter()
        self._is_index = False  # a heading has been a letter of the alphabet

    @property
    def is_speaking(self) -> bool:
        return not self._open[-1].is_unspoken

    def _end_implied(self, name: str) -> None:
        if name in BLOCKS:
            self.end("p")
        ended, containers = _IMPLIED_ENDS.get(name, ((), ()))
        for element in reversed(self._open[-_LOOK_BACK:] if ended else ()):
            if element.name in ended:
                self.end(element.name)
            if element.name in ended or element.name in containers:
                return

    def _edge(self, name: str) -> None:
        if name in BLOCKS or (name == "br" and self._counts["pre"]):
            self.writer.end_block()
        elif name in _CELLS:
            self.writer.separate(", ")
        elif name == "br":
            self.writer.separate("\n")
        elif name in _SET_APART or name == "img":
            self.writer.separate(" ")

    def start(self, name: str, attributes: Mapping[str, str], start: int, end: int) -> None:
        """A start tag, at this span of the source."""
        self._end_implied(name)
        writer, outer = self.writer, self._open[-1]
        is_unspoken = outer.is_unspoken or _is_unspoken(name, attributes)
        if not outer.is_unspoken:
            self._edge(name)
        for anchor in filter(None, (attributes.get("id"), attributes.get("name") if name == "a" else None)):
            self.anchors.setdefault(anchor, len(writer.blocks))
        if not is_unspoken:
            if name == "img":
                alternative = attributes.get("alt", "")
                is_initial = not len(writer) and _INITIAL.fullmatch(alternative)
                writer.add_for(alternative if is_initial else alternative + " ", start, end)
            elif name == "math" and attributes.get("alttext"):
                writer.add_for(rf"\({attributes['alttext']}\)", start, end)
                is_unspoken = True
            elif name == "li" and outer.name == "ol":
                number = _whole_number(attributes.get("value"), outer.number)
                outer.number = number + 1
                writer.add_for(str(number), start, end)
                writer.add_for(". ", end, end)
        if name in VOID:
            return
        element = _Open(name, is_unspoken, writer.level, len(writer.blocks), len(writer))
        element.links_within = outer.links_within or (name == "a" and "#" in attributes.get("href", ""))
        element.is_raised = outer.is_raised or name == "sup"
        element.number = _whole_number(attributes.get("start"), 1)
        self._open.append(element)
        self._counts[name] += 1
        writer.level = max(writer.level, _LEVELS.get(name, 0))
        writer.is_code |= name in _CODE

    def mark_numeral(self) -> None:
        """Marks the Roman numeral that opens the block, which is a heading."""
        text = self.writer.text_from(0)
        numeral = _NUMERAL.match(text)
        self._is_index |= len(text) == 1 and text.isupper() and not numeral
        if numeral and not (self._is_index and len(text) == 1):
            self.writer.set_role(0, numeral.end(), NUMERAL)

    def _set_off(self, place: int) -> None:
        """Keeps raised text from running into what it follows, unless it is the end of that word."""
        before, raised = self.writer.text_from(max(place - _LONGEST_MARK, 0)), self.writer.text_from(place)
        before = before.removesuffix(raised)
        if is_exponent(before, raised):
            self.writer.insert(place, "^{")
            self.writer.insert(len(self.writer), "}")
        elif raised[:1].isdigit() or (re.fullmatch("[a-z]", raised) and re.search("[a-z]{3}$|[.,;]$", before)):
            self.writer.insert(place, " ")

    def _mend_mark(self, element: _Open) -> None:
        """Drops a footnote's mark, and keeps an exponent from running into its base."""
        if element.block != len(self.writer.blocks) or len(self.writer) - element.place > LONGEST_EXPONENT:
            return
        text = self.writer.text_from(element.place).strip()
        # A style sheet may be what raises it; then it shows by touching the word before.
        is_raised = element.is_raised or _TOUCHING_MARK.fullmatch(self.writer.text_from(max(element.place - 2, 0)))
        if element.links_within and (_MARK.fullmatch(text) or (is_raised and _RAISED_MARK.fullmatch(text))):
            self.writer.drop_from(element.place)
        elif element.name == "sup" and re.fullmatch("[-−–]?[0-9]+", text):
            self.writer.translate_from(element.place, _SUPERSCRIPTS)
        elif element.name == "sup":
            self._set_off(element.place)

    def end(self, name: str) -> None:
        """An end tag, which also ends what was left open inside. One that was never opened is ignored."""
        while self._counts[name]:
            element = self._open.pop()
            self._counts[element.name] -= 1
            self.writer.level = element.outer_level
            if element.name in ("a", "sup"):
                self._mend_mark(element)
            elif element.name in _CODE:
                self.writer.is_code = any(self._counts[name] for name in _CODE)
            elif element.name in _HEADINGS and not element.is_unspoken:
                self.mark_numeral()
            if not element.is_unspoken:
                self._edge(element.name)
            if element.name == name:
                return

    def text(self, text: str, places: Sequence[int], is_escaped: bool = False) -> None:
        if not self.is_speaking:
            return
        add = self.writer.add_escaped if is_escaped else self.writer.add
        if not self._counts["pre"]:
            add(text, places)
            return
        for line in re.finditer(r"[^\r\n]+|(?P<end>[\r\n])", text):
            if line["end"]:
                self.writer.end_block()
            else:
                add(line[0], places[line.start() : line.end()])
