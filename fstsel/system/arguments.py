"""Checks the types of the public interface's arguments, so that a wrong one is named at the call."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

PATH = (str, os.PathLike)


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    remedy = "; decode it first" if isinstance(value, bytes | bytearray) else ""
    return TypeError(f"{name} must be {wanted}, not {'None' if value is None else type(value).__name__}{remedy}")


def check_type(name: str, value: object, kinds: tuple[type, ...], wanted: str) -> None:
    if not isinstance(value, kinds):
        raise wrong_type(name, wanted, value)


def is_collection(value: object) -> bool:
    """Whether it is an iterable of items. Bytes and mappings iterate too, but not as their caller meant."""
    return isinstance(value, Iterable) and not isinstance(value, bytes | bytearray | Mapping)


def listed(name: str, given: Any, kinds: tuple[type, ...] = PATH, wanted: str = "a name or path") -> list[Any]:
    """The argument as a list, whether it is None, one item or several."""
    if given is None:
        return []
    items = list(given) if is_collection(given) and not isinstance(given, kinds) else [given]
    for item in items:
        check_type(name, item, kinds, f"{wanted}, or a list of them")
    return items
