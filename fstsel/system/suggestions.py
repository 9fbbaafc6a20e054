"""What a mistyped name may have meant."""

from collections.abc import Iterable


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A remark to put after the word in a message; empty if no name is near."""
    from difflib import get_close_matches

    alike = get_close_matches(word.lower(), list(known), n=1)
    return f" (did you mean `{alike[0]}`?)" if alike else ""
