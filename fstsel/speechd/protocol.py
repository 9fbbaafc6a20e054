"""The bytes of speech-dispatcher's module protocol, as its src/server/output.c writes and reads them."""

import threading
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

BEGIN, END, STOPPED, PAUSED = "701 BEGIN", "702 END", "703 STOP", "704 PAUSE"


def _one_line(text: str) -> str:
    return text.replace("\n", " ").replace("\0", " ")


class Connection:
    """The pipes to the server. Any thread may send."""

    def __init__(self, source: BinaryIO, sink: BinaryIO) -> None:
        self._source, self._sink, self._lock = source, sink, threading.Lock()

    def lines(self) -> Iterator[str]:
        while line := self._source.readline():
            yield line.removesuffix(b"\n").decode(errors="replace")

    def block(self) -> list[str]:
        """The lines up to a lone dot. The server doubles any other dot that starts a line."""
        return [line.removeprefix(".") for line in iter(self.lines().__next__, ".")]

    def _write(self, data: bytes) -> None:
        with self._lock:
            self._sink.write(data)
            self._sink.flush()

    def send(self, status: str, *details: str) -> None:
        """A reply or an event. Its details come first, each under the status's number."""
        lines = [*(f"{status[:3]}-{_one_line(detail)}" for detail in details), status, ""]
        self._write("\n".join(lines).encode(errors="replace"))

    def send_mark(self, name: str) -> None:
        self.send("700 INDEX MARK", name)

    def send_icon(self, path: str) -> None:
        self.send("706 ICON", path)

    def send_audio(self, samples: np.ndarray, sample_rate: int) -> None:
        fields = {"bits": 16, "num_channels": 1, "sample_rate": sample_rate, "num_samples": len(samples)}
        header = "".join(f"705-{name}={value}\n" for name, value in fields.items()) + "705-big_endian=0\n"
        # The samples are one line, so a newline, and the escape itself, are escaped with bit 5 inverted.
        escaped = samples.astype("<i2").tobytes().replace(b"\x7d", b"\x7d\x5d").replace(b"\n", b"\x7d\x2a")
        self._write(header.encode() + b"705-AUDIO\0" + escaped + b"\n705 AUDIO\n")
