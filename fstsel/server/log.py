"""The server's log. Warnings and errors often quote the text, so their messages are logged only with --log-text."""

import contextlib
import logging
import traceback
import warnings
from collections.abc import Iterator
from contextvars import ContextVar

from fstsel.errors import FstselWarning

logger = logging.getLogger("fstsel.server")
# Whatever may hold a user's words goes here, and nowhere else.
private = logging.getLogger("fstsel.server.text")
private.setLevel(logging.CRITICAL)

_warnings: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


class _Formatter(logging.Formatter):
    def formatException(self, details: tuple) -> str:
        if private.isEnabledFor(logging.INFO):
            return super().formatException(details)
        return "".join(traceback.format_tb(details[2])) + f"{details[0].__name__} (--log-text shows its message)"


@contextlib.contextmanager
def warnings_into(messages: list[str]) -> Iterator[None]:
    token = _warnings.set(messages)
    try:
        yield
    finally:
        _warnings.reset(token)


def warnings_so_far() -> list[str]:
    """The warnings of the synthesis that this thread is running."""
    return list(_warnings.get() or ())


def _show_warning(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
    private.info("warning: %r", str(message))
    messages = _warnings.get()
    if messages is not None and issubclass(category, FstselWarning) and str(message) not in messages:
        messages.append(str(message))


def start(log_text: bool) -> None:
    """Takes over the process's log and warnings."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter("fstsel: %(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    # uvicorn's complaint about a response that was cut off on purpose, and is logged with its reason
    handler.addFilter(lambda record: "without completing response" not in str(record.msg))
    logging.basicConfig(handlers=[handler], force=True)
    logger.setLevel(logging.INFO)
    private.setLevel(logging.INFO if log_text else logging.CRITICAL)
    # Python's default is to remember every warning's message, so as to show it once.
    warnings.simplefilter("always", FstselWarning)
    warnings.showwarning = _show_warning
