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
    """Recordings or transcripts cannot be made into a voice."""


class DownloadError(FstselError):
    """A corpus cannot be downloaded, or its archive is not the expected one."""


class SettingsError(FstselError):
    """A preset or setting is unknown or has a bad value."""


class SearchError(FstselError):
    """A ban, pin, constraint, reference or dumped path is wrong or leaves no path, or a search is too large."""


class ListeningError(FstselError):
    """A listening test's key or answers are missing, damaged or of another test."""


class OutputError(FstselError):
    """A result cannot be written or played."""


class FstselWarning(UserWarning):
    """Something was not spoken as written."""
