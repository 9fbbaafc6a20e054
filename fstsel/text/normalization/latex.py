"""Simple LaTeX mathematics as English text: fractions, roots, powers, indices, Greek letters and operators."""

import re
from collections import deque

MOST_DEPTH = 20
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu"
_GREEK += " xi pi rho sigma tau upsilon phi chi psi omega"
_SIGNS = {"+": "plus", "-": "minus", "=": "equals", "<": "is less than", ">": "is greater than", "*": "times"}
_SIGNS |= {"/": "over", "!": "factorial", "'": "prime", "|": "bar", ",": ",", ";": ",", ":": ",", "%": "percent"}
_SIGNS |= dict.fromkeys("−–", "minus")
_COMMANDS = {name: name.lower() for letter in _GREEK.split() for name in (letter, letter.title())}
_COMMANDS |= {f"var{letter}": letter for letter in ("epsilon", "phi", "theta")}
_COMMANDS |= {"times": "times", "cdot": "times", "div": "divided by", "pm": "plus or minus", "mp": "minus or plus"}
_COMMANDS |= dict.fromkeys(("le", "leq"), "is less than or equal to") | dict.fromkeys(("ne", "neq"), "is not equal to")
_COMMANDS |= dict.fromkeys(("ge", "geq"), "is greater than or equal to") | {"lt": _SIGNS["<"], "gt": _SIGNS[">"]}
_COMMANDS |= {"approx": "is approximately", "equiv": "is equivalent to", "propto": "is proportional to", "sim": "about"}
_COMMANDS |= {"infty": "infinity", "partial": "partial", "nabla": "del", "circ": "degrees", "%": "percent"}
_COMMANDS |= {"sin": "sine", "cos": "cosine", "tan": "tangent", "log": "log", "ln": "natural log", "exp": "exp"}
_COMMANDS |= {"in": "in", "notin": "not in", "subset": "is a subset of", "cup": "union", "cap": "intersect"}
_COMMANDS |= {"to": "to", "rightarrow": "to", "Rightarrow": "implies", "implies": "implies", "iff": "if and only if"}
_COMMANDS |= {"forall": "for all", "exists": "there exists", "mid": "given", "$": "dollars", "&": "and", "\\": ","}
_COMMANDS |= dict.fromkeys(("dots", "ldots", "cdots"), ", and so on ,")
_RANGING = {"sum": "the sum", "prod": "the product", "int": "the integral", "lim": "the limit"}
_ACCENTS = {"hat": "hat", "bar": "bar", "overline": "bar", "tilde": "tilde", "dot": "dot", "vec": "vector"}
_TEXTS = ("text", "textrm", "textbf", "textit", "mathrm", "operatorname", "mbox")
_FRACTIONS = ("frac", "dfrac", "tfrac")
_UNSAID = (
    "left",
    "right",
    "big",
    "Big",
    "quad",
    "qquad",
    "displaystyle",
    "limits",
    "boxed",
    "mathbf",
    "mathbb",
    "mathcal",
    "mathit",
    "boldsymbol",
)
_FUNCTIONS = frozenset("fghFGOP")
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|[0-9]+(?:[.,][0-9]+)*|\S| ", re.DOTALL)

# The commands that are read even outside the marks of mathematics.
BARE_COMMANDS = sorted(name for name in (*_COMMANDS, *_FRACTIONS, "sqrt") if name.isalpha() and len(name) > 1)


class _Reader:
    def __init__(self, source: str) -> None:
        self.tokens = deque(_TOKEN.findall(" ".join(source.split())))

    def _next_is(self, token: str) -> bool:
        while self.tokens and self.tokens[0] == " ":
            self.tokens.popleft()
        if found := bool(self.tokens) and self.tokens[0] == token:
            self.tokens.popleft()
        return found

    def until(self, closing: str, depth: int) -> str:
        said = []
        while not self._next_is(closing) and self.tokens:
            said.append(self._item(depth + 1))
        return " ".join(filter(None, said))

    def _argument(self, depth: int) -> str:
        if self._next_is("{"):
            return self.until("}", depth)
        if self.tokens and self.tokens[0].isdigit() and len(digits := self.tokens[0]) > 1:  # \frac12
            self.tokens[0] = digits[1:]
            return digits[0]
        return self._item(depth + 1) if self.tokens else ""

    def _text(self) -> str:
        characters = []
        while self.tokens and (token := self.tokens.popleft()) != "}":
            characters.append(token.lstrip("\\{"))
        return "".join(characters)

    def _ranging(self, name: str, depth: int) -> str:
        self._next_is("\\limits")
        lower = self._argument(depth) if self._next_is("_") else ""
        upper = self._argument(depth) if self._next_is("^") else ""
        opening = "as" if name == "lim" else "from" if upper else "over"
        lower = lower.replace(" to ", " goes to ") if name == "lim" else lower
        return f"{_RANGING[name]} {lower and f'{opening} {lower}'} {upper and f'to {upper}'} of"

    def _command(self, name: str, depth: int) -> str:
        if name in _FRACTIONS:
            above, below = self._argument(depth), self._argument(depth)
            if above.isdecimal() and below.isdecimal():
                return f"{above}/{below}" if int(above[:9]) < int(below[:9]) <= 10 else f"{above} over {below}"
            return f"{above}{' ,' * (' ' in above)} over {below}"
        if name == "sqrt":
            degree = self.until("]", depth) if self._next_is("[") else "2"
            return f"the { {'2': 'square', '3': 'cube'}.get(degree, f'{degree}th') } root of {self._argument(depth)}"
        if name == "binom":
            return f"{self._argument(depth)} choose {self._argument(depth)}"
        if name in _RANGING:
            return self._ranging(name, depth)
        if name in _ACCENTS:
            return f"{self._argument(depth)} {_ACCENTS[name]}"
        if name in _TEXTS or name in ("begin", "end"):
            return self._text() * (name in _TEXTS)
        return _COMMANDS.get(name, name if name.isalpha() and name not in _UNSAID else "")

    def _item(self, depth: int) -> str:
        token = self.tokens.popleft()
        if depth > MOST_DEPTH:  # what lies deeper is read without its structure
            return token.strip("\\{}")
        if token == "{":
            return self.until("}", depth)
        if token == "^":
            power = self._argument(depth)
            return {"2": "squared", "3": "cubed", "degrees": "degrees"}.get(power, f"to the power of {power}")
        if token == "_":
            return f"sub {self._argument(depth)}"
        if token in "([":
            inside = self.until(")" if token == "(" else "]", depth)
            return f", {inside} ," if " " in inside else inside
        if token.startswith("\\"):
            return self._command(token[1:], depth)
        if token.isalpha():
            name = "A." if token in "aA" else token.lower()
            return name + " of" * (token in _FUNCTIONS and bool(self.tokens) and self.tokens[0] in ("(", "\\left"))
        return _SIGNS.get(token, "" if token in " &~)]}" else token)


def spoken_mathematics(source: str) -> str:
    return " ".join(_Reader(source).until("", 0).split())
