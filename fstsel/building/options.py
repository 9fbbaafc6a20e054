"""How a corpus is to be read: the choices that `voice build` and `voice check` share."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class CorpusOptions:
    """Options for reading a corpus. They are hashed and sent to the workers, so their paths are absolute."""

    transcripts: Path | None = None  # a list to read instead of the corpus's own transcripts
    alignments: Path | None = None  # a folder or master label file to read instead of the corpus's own alignments
    ignore_alignments: bool = False
    language: str | None = None
    phone_set: Path | None = None


DEFAULT_OPTIONS = CorpusOptions()
