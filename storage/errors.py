"""Every error that wgsdb raises, and when."""


class Error(Exception):
    """The base of all wgsdb errors."""


class NotFound(Error, LookupError):
    """A node, edge, column, keyword or file does not exist."""


class InputError(Error, ValueError):
    """A file or value cannot be stored. The database is unchanged."""


class QueryError(Error, ValueError):
    """A query cannot be answered as it was asked."""


class UnknownName(QueryError, NotFound):
    """A twig or an expression names something that the graph does not have."""


class Timeout(Error):
    """A query with one answer ran out of time."""


class StorageError(Error):
    """The file cannot be used: a full disk, read-only, locked, closed or a newer format."""


class Locked(StorageError):
    """Another writer holds the database, and did not finish within `wait` seconds."""


class CorruptError(StorageError):
    """The file is damaged, or is not a wgsdb database."""


class IndexTooLarge(QueryError, StorageError):
    """An index would outgrow `max_bytes`, the free disk or the memory that its build needs.

    `needed` is the estimate of its bytes, or as many as it had reached when the build stopped.
    """

    needed: int | None = None


class MissingExtra(Error, ImportError):
    """An optional library is not installed."""


class QueryWarning(UserWarning):
    """A query was answered, but an argument can hardly have meant what it did."""
