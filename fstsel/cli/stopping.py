"""Makes SIGTERM end a command as Ctrl-C does: by an exception, so that no part of a file is left behind."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Iterator


class Terminated(KeyboardInterrupt):
    pass


def discard_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _terminate(*_: object) -> None:
    # `timeout` signals a command twice, and the second must not cut the cleaning up short.
    if not isinstance(sys.exception(), Terminated):
        discard_output()  # or a reader that has stalled would hold up the exit
        raise Terminated


@contextlib.contextmanager
def stopping_on_sigterm() -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    if is_main and signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
        signal.signal(signal.SIGTERM, _terminate)
    try:
        yield
    finally:
        if is_main and signal.getsignal(signal.SIGTERM) is _terminate:  # the server sets its own
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
