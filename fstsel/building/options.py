"""How a corpus is to be read: the choices that `voice build` and `voice check` share."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CorpusOptions:
    """Hashable, and sent to the workers, so its paths are absolute."""


DEFAULT_OPTIONS = CorpusOptions()
