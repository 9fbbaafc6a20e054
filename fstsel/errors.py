"""The errors that a user can cause. Each message is one line with the cause and, where there is one, the remedy."""


class FstselError(Exception):
    """The base of all of fstsel's errors."""


class TextError(FstselError):
    """The text cannot be read or spoken."""


class GrammarError(FstselError):
    """A grammar or lexicon is missing or has a mistake."""


class VoiceError(FstselError):
    """A voice is missing, damaged or of a newer format."""


class CorpusError(FstselError):
    """Recordings or transcripts cannot be fetched, read or made into a voice."""


class SettingsError(FstselError):
    """A preset or setting is unknown or has a bad value."""


class SearchError(FstselError):
    """A ban, pin, constraint, reference or dumped path is wrong or leaves no path, or a search is too large."""


class OutputError(FstselError):
    """A result cannot be written or played."""


class FstselWarning(UserWarning):
    """Something was not spoken as written."""
