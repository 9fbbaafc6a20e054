"""Records the files that a grammar.py reads and imports, so that a change to any of them compiles it again."""

import builtins
import contextlib
import functools
import hashlib
import os
import site
import sys
import sysconfig
import threading
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from fstsel.system import cache
from fstsel.system.files import SHIPPED_GRAMMARS
from fstsel.system.writing import check_reading

MISSING = "missing"
# The stamp of a module that the calling program had already imported. What it read then is unknown, so no file
# ever has this stamp, and the grammar is compiled each time.
UNSEEN = "unseen"
NO_BYTECODE = ".no-bytecode"
_CODE = (".py", ".pyc", ".so")
_thread = threading.local()


def _is_under(path: str, *folders: object) -> bool:
    return any(Path(path).absolute().is_relative_to(str(folder)) for folder in folders)


def _is_in_package(path: str) -> bool:
    return _is_under(path, *site.getsitepackages(), site.getusersitepackages())


def _is_ours_or_pythons(path: str) -> bool:
    is_pythons = _is_under(path, sysconfig.get_path("stdlib")) and not _is_in_package(path)
    return is_pythons or _is_under(path, Path(__file__).parents[2], SHIPPED_GRAMMARS / "en")


def users_file(module: object) -> str | None:
    """The source file of a module that is no part of Python, of fstsel or of an installed package."""
    path = getattr(module, "__file__", None)
    if not isinstance(path, str) or getattr(module, "__name__", "").startswith("fstsel."):
        return None
    return None if _is_ours_or_pythons(path) or _is_in_package(path) else path


def stamp(name: str) -> str:
    """A hash of a file's content, or of the names in a folder."""
    check_reading(path := Path(name))
    try:
        if path.is_dir():
            return cache.content_key(*sorted(each.name for each in path.iterdir()))
        if not path.is_file():
            return MISSING
        if path.suffix in _CODE and _is_in_package(name):
            return str(path.stat().st_mtime_ns)  # an upgrade rewrites the file, even if it changed only others
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return MISSING


class Inputs:
    """The stamps of what was read, by path. A relative path stays so, and is looked up from each working folder."""

    def __init__(self) -> None:
        self.stamps: dict[str, str] = {}
        self.folder = Path()  # of the grammar.py that is running
        self._is_stamping = False

    def add(self, path: str, is_import: bool = False) -> None:
        if path in self.stamps or self._is_stamping:
            return
        self._is_stamping = True
        try:
            is_package_code = path.endswith(_CODE) and _is_in_package(path) and not is_import
            is_temporary = NO_BYTECODE in path or _is_under(path, *map(Path.absolute, cache.folders()), "/proc")
            if not (is_package_code or is_temporary or _is_ours_or_pythons(path)):
                self.stamps[path] = stamp(path)
        finally:
            self._is_stamping = False


def running() -> Inputs | None:
    """The inputs of the grammar that this thread is running."""
    return getattr(_thread, "inputs", None)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in ("open", "os.listdir", "os.scandir", "sqlite3.connect") or (inputs := running()) is None:
        return
    path = "." if arguments[0] is None else arguments[0]
    if event == "open":
        is_input = not arguments[2] & (os.O_WRONLY | os.O_TRUNC)
    else:  # the import system lists every folder on its path
        is_input = not sys._getframe(1).f_code.co_filename.startswith("<frozen importlib")
    if is_input and isinstance(path, str | bytes | os.PathLike):
        inputs.add(os.fsdecode(path))


class _WatchedOs:
    """`os`, for pywrapfst. OpenFst opens files in C++, unaudited, but every name goes through `os.fspath` first."""

    def __getattr__(self, name: str) -> Any:
        return getattr(os, name)

    def fspath(self, path: Any) -> Any:
        if inputs := running():
            inputs.add(os.fsdecode(path))
        return os.fspath(path)


@functools.cache
def _install_hooks() -> None:
    sys.addaudithook(_audit)
    vars(sys.modules["_pywrapfst"])["os"] = _WatchedOs()


@contextlib.contextmanager
def recording(inputs: Inputs, folder: Path) -> Iterator[None]:
    """Adds to `inputs` what this thread reads and imports. Only one thread may record at a time."""
    _install_hooks()
    plain_import, loaded, outer = builtins.__import__, set(sys.modules), running()

    def watched_import(name: str, globals: Any = None, *others: Any, **keywords: Any) -> ModuleType:
        module = plain_import(name, globals, *others, **keywords)
        importer = (globals or {}).get("__name__", "")
        is_grammar = importer.startswith("fstsel_grammar_") or users_file(sys.modules.get(importer))
        if running() is inputs and is_grammar and not name.startswith("fstsel"):
            for each in (module, sys.modules.get(name, module)):
                if (path := users_file(each)) and each.__name__ in loaded:
                    inputs.stamps[path] = UNSEEN
                elif path := getattr(each, "__file__", None):
                    inputs.add(path, is_import=True)
        return module

    inputs.folder, _thread.inputs = folder, inputs
    vars(builtins)["__import__"] = watched_import
    try:
        yield
    finally:
        vars(builtins)["__import__"], _thread.inputs = plain_import, outer
