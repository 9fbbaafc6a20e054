"""What one client may ask of the server, and how a request is refused."""

from dataclasses import dataclass

from fstsel.errors import FstselError

# JSON writes a character outside the basic plane as two escapes of six bytes.
_BYTES_PER_CHARACTER = 12
_BYTES_OF_OTHER_FIELDS = 16_384


@dataclass(frozen=True, slots=True)
class Limits:
    characters: int = 10_000
    audio_seconds: float = 2400  # OpenAI's longest input at its lowest speed, with room to spare
    queue: int = 64  # syntheses under way in one process
    stall_seconds: float = 60  # how long a client may keep the server waiting

    @property
    def body_bytes(self) -> int:
        return _BYTES_PER_CHARACTER * self.characters + _BYTES_OF_OTHER_FIELDS


class Refusal(FstselError):
    """A request that is not served. The message may quote the client, so only `code` is fit for a log."""

    def __init__(self, message: str, code: str = "invalid_value", status: int = 400, field: str | None = None) -> None:
        super().__init__(message)
        self.code, self.status, self.field = code, status, field
