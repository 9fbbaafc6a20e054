"""Markup that strays into plain text: HTML, LaTeX, footnote marks, code fences, IPA and hyphens at line ends."""

import html
import re
from collections.abc import Callable, Iterator

from fstsel.text.normalization.latex import BARE_COMMANDS, spoken_mathematics

_INLINE_TAGS = frozenset("a b i u s em strong span sup sub small font abbr kbd tt del ins mark img wbr cite".split())  # noqa: SIM905
_BLOCK_TAGS = frozenset("p br hr div li ul ol dl dt dd tr td th h1 h2 h3 h4 h5 h6 blockquote pre html tbody".split())  # noqa: SIM905
# These are also what a manual writes for a value to fill in, so they need an attribute or a closing tag.
_OTHER_TAGS = frozenset(
    "address article aside body button caption center code details figcaption figure footer form head header input "  # noqa: SIM905
    "label link main meta nav option output section select source summary table thead time title video".split()
)
# Before these an index such as [2] is code, and after any other word a reference.
_ARRAYS = re.compile(r"(?:\b\w{1,3}|_\w*|[a-z][A-Z]\w*|list|array|items|argv?s?|data|values|rows?|\])$")
_SQUARED = re.compile(r"(?:met(?:er|re)s?|feet|foot|inch(?:es)?|miles?|yards?|seconds?)$")
# These make compounds, whatever a dictionary lists.
_COMPOUNDING = ("well", "self", "half", "ill", "all", "ex")
_STOP = r"[.,;:!?\"”’]"
_NOTE = r"\[(?:[0-9]{1,3}(?:[-–,] ?[0-9]{1,3})*|[a-z]|(?:note|nb) [0-9]+)\]"
_ARGUMENT = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_MARKUP = re.compile(
    r"(?P<entity>&(?:[A-Za-z][A-Za-z0-9]{1,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});)"
    r"|(?P<comment><!--.*?-->|<!(?i:doctype)[^<>]*>)"
    r"|(?P<tag></?(?P<name>[A-Za-z][\w-]*)"
    r"(?P<attributes>(?:\s+[\w:-]+=(?:\"[^\"]*\"|'[^']*'|(?![\"'])[^\s<>]+))*)\s*/?>)"
    r"|(?P<placeholder>(?<!\w)<[A-Za-z][\w ./',-]{0,90}[\w.]>(?!\w))"
    r"|(?P<fence>(?m:^)[ \t]*(?:```|~~~)+[\w+#.-]*[ \t]*(?=[\r\n]|\Z))"
    rf"|(?P<note>(?<=[A-Za-z0-9)%.]{_STOP})(?:{_NOTE})+"
    r"|\[\^\w{1,20}\](?!:)|\^\[[0-9]+\]|\[(?:citation needed|edit)\])"
    r"|(?P<reference>(?:(?<=[A-Za-z)])|(?<=[a-z.)] ))(?:\[[1-9][0-9]{0,2}\])+(?![(\[]))"
    rf"|(?P<raised>(?:(?<=[A-Za-z)]{_STOP})|(?<=[a-z]{{4}}))[⁰¹²³⁴-⁹]{{1,3}})"
    r"|(?P<mathematics>\\\(.+?\\\)|\\\[.+?\\\]|\$\$[^$]+\$\$)"
    r"|(?P<dollars>(?<![\w$\\])\$[^\s$](?:[^$]*[^\s$])?\$(?![\w$]))"
    rf"|(?P<command>(?<![\w:\\.])\\(?:{'|'.join(BARE_COMMANDS)})(?![A-Za-z\\])(?:\[\w\])?(?:{_ARGUMENT})*)"
    r"|(?P<ipa>(?<!\w)[/\[](?=[^/\[\]]{0,60}[ˈˌːəɛɪʊʌɔɑæθðʃʒŋɹɜɒɡɐɚʁ])[^/\[\]0-9A-Z]{1,60}[/\]](?!\w))"
    r"|(?P<hyphen>(?<=[^\W\d_])[-‐\u00ad\ufffe][ \t]*(?:\r\n?|\n)[ \t]*(?=[^\W\d_]))",
    re.DOTALL,
)


def _tag(match: re.Match[str]) -> str | None:
    """A tag is not said, but a name in angle brackets is, and so is a tag that the text speaks of."""
    name, source = match["name"], match.string
    before, after = source[max(match.start() - 2, 0) : match.start()], source[match.end() : match.end() + 9]
    is_alone = re.fullmatch(r"\w |.`", before) and re.match(r"[` .,]", after) and match[0] == f"<{name}>"
    if re.match(r"`? (?:tag|element)", after) or (is_alone and name not in ("br", "p") and f"</{name}>" not in source):
        return f" {name} "
    if name.lower() in _INLINE_TAGS:
        return " " * (name.lower() == "img")
    is_whole = bool(match["attributes"]) or "/" in match[0] or f"</{name}>" in source
    if name.lower() in _BLOCK_TAGS or (is_whole and name.lower() in _OTHER_TAGS):
        return ", "
    return None if is_whole else f" {name} "


def _dollars(inside: str) -> str | None:
    """Between two dollar signs there may also be a price and words, or a shell's variable."""
    has_words = re.search(r"(?<![\\A-Za-z])[A-Za-z]{3,}|[A-Za-z]{2} [A-Za-z]{2}", inside)
    if re.search(r"\\[A-Za-z]{2}|[\^_]\{", inside) or not (has_words or inside[-1] in "-/(,+"):
        return f" {spoken_mathematics(inside)} "
    return None


def _hyphen(match: re.Match[str], is_known: Callable[[str], bool]) -> str:
    """Nothing inside a word that a line's end broke, and a hyphen inside a compound."""
    before = re.findall(r"[\w-]*$", match.string[max(match.start() - 40, 0) : match.start()])[0]
    after = re.findall(r"^\w*", match.string[match.end() : match.end() + 40])[0]
    if match[0][0] not in "-‐":
        return ""
    if after.istitle():
        return "-"
    left, right = before.rpartition("-")[2].lower(), after.lower()
    if left in _COMPOUNDING and len(right) > 2 and is_known(right):
        return "-"
    return (
        "-"
        if not is_known(left + right) and min(len(left), len(right)) > 1 and is_known(left) and is_known(right)
        else ""
    )


def _replacement(match: re.Match[str], is_known: Callable[[str], bool]) -> str | None:
    written, before = match[0], match.string[max(match.start() - 20, 0) : match.start()]
    match match.lastgroup:
        case "entity":
            return None if (decoded := html.unescape(written)).endswith(";") and len(decoded) > 1 else decoded
        case "tag":
            return _tag(match)
        case "placeholder":
            return f" {written[1:-1]} "
        case "reference":
            return None if _ARRAYS.search(before) else f", reference {written[1:-1].replace('][', ', ')}, "
        case "raised":
            return None if _SQUARED.search(before) else ""
        case "mathematics":
            return f" {spoken_mathematics(written[2:-2])} "
        case "dollars":
            return _dollars(written[1:-1])
        case "command":
            return f" {spoken_mathematics(written)} "
        case "hyphen":
            return _hyphen(match, is_known)
    return " "


def replacements(source: str, is_known: Callable[[str], bool]) -> Iterator[tuple[int, int, str]]:
    """The spans that are markup, each with the text to read in its place. `is_known` asks the dictionary."""
    place = 0
    while match := _MARKUP.search(source, place):
        if (text := _replacement(match, is_known)) is not None:
            yield *match.span(), text
        place = match.start() + 1 if text is None else match.end()
