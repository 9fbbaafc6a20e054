"""Finds the branches of a grammar's unions that match nothing.

A union keeps no trace of an empty branch, and pynini's `|` cannot be hooked. So the grammar's source is compiled with
a call around each branch, which looks at it and hands it on.
"""

import ast
import threading
from collections.abc import Iterable, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

import pynini

from fstsel.text.normalization.grammar_inputs import users_file

_UNIONS = ("one_of", "union", "wordings")
_WATCH = "__fstsel_branches__"
_LONGEST_QUOTE = 60


def _called(node: ast.AST | None) -> str:
    return getattr(node.func, "id", getattr(node.func, "attr", "")) if isinstance(node, ast.Call) else ""


def _is_blank(node: ast.AST | None) -> bool:
    """Whether it is `Fst()` or `union()`, with which a loop starts a union."""
    return isinstance(node, ast.Call) and _called(node) in ("Fst", *_UNIONS) and not node.args


class _Wrapper(ast.NodeTransformer):
    def __init__(self, tree: ast.Module, path: str) -> None:
        self._path = path
        blanks = [node for node in ast.walk(tree) if isinstance(node, ast.Assign | ast.AnnAssign)]
        names = (name for node in blanks if _is_blank(node.value) for name in ast.walk(node))
        self._blanks = {name.id for name in names if isinstance(name, ast.Name)}

    def _wrapped(self, node: ast.expr) -> ast.expr:
        is_union = isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr)
        if is_union or _is_blank(node) or getattr(node, "id", None) in self._blanks:
            return self.visit(node)
        quote = ast.unparse(node)
        quote = quote if len(quote) <= _LONGEST_QUOTE else f"{quote[:_LONGEST_QUOTE]}…"
        place = ast.Constant(f"{self._path}, line {node.lineno}: the branch `{quote}`")
        method, value = ("each", node.value) if isinstance(node, ast.Starred) else ("one", node)
        function = ast.Attribute(ast.Name(_WATCH, ast.Load()), method, ast.Load())
        call = ast.copy_location(ast.Call(function, [self.visit(value), place], []), node)
        return ast.Starred(call, ast.Load()) if isinstance(node, ast.Starred) else call

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr):
            chain = node  # a loop, since a union may have more branches than the stack has frames
            while isinstance(chain.left, ast.BinOp) and isinstance(chain.left.op, ast.BitOr):
                chain.right, chain = self._wrapped(chain.right), chain.left
            chain.left, chain.right = self._wrapped(chain.left), self._wrapped(chain.right)
        elif isinstance(node, ast.AugAssign) and isinstance(node.op, ast.BitOr):
            node.value = self._wrapped(node.value)
        elif isinstance(node, ast.Call) and _called(node) in _UNIONS:
            node.func, node.args = self.visit(node.func), [self._wrapped(argument) for argument in node.args]
        elif not isinstance(node, ast.arg):  # in an annotation, `|` joins types
            self.generic_visit(node)
        return node


class BranchWatch:
    """Runs a grammar's modules, and adds a line to `notes` for each empty branch. It is also their import finder."""

    def __init__(self, notes: list[str]) -> None:
        self._notes, self._thread = notes, threading.get_ident()

    def one(self, branch: Any, place: str) -> Any:
        rule = branch[0] if isinstance(branch, tuple) and branch else branch
        if isinstance(rule, pynini.Fst) and not rule.copy().connect().num_states():
            self._notes.append(f"{place} matches nothing; look for a composition whose two sides never meet")
        return branch

    def each(self, branches: Iterable[Any], place: str) -> list[Any]:
        return [self.one(branch, f"{place}, item {number},") for number, branch in enumerate(branches, 1)]

    def run(self, source: str | bytes, path: str, module: ModuleType) -> None:
        try:
            tree = ast.parse(source, path)
            code = compile(ast.fix_missing_locations(_Wrapper(tree, path).visit(tree)), path, "exec", dont_inherit=True)
        except RecursionError:  # Python compiles deeper expressions from text than from a tree
            code = compile(source, path, "exec", dont_inherit=True)
        vars(module)[_WATCH] = self
        exec(code, vars(module))

    def has_run(self, module: ModuleType) -> bool:
        return getattr(module, "__dict__", {}).get(_WATCH) is self

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if threading.get_ident() == self._thread else None
        if spec is None or type(spec.loader) is not SourceFileLoader:
            return None
        if not (file := users_file(SimpleNamespace(__name__=name, __file__=spec.origin))):
            return None
        vars(spec.loader)["exec_module"] = lambda module: self.run(Path(file).read_bytes(), file, module)
        return spec
