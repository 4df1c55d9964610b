"""`Ranked`: a query's answers, cheapest first, found at once or as they are asked for."""

from __future__ import annotations

import os
import threading
import weakref
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, Self, TypeVar, overload

from wgsdb.arguments import whole_number
from wgsdb.extras import require
from wgsdb.query.core.outcome import Outcome
from wgsdb.results import forms
from wgsdb.results.answers import NOTEBOOK_NODES, Answer
from wgsdb.storage.errors import QueryError, Timeout
from wgsdb.storage.file.pages import Reader

A = TypeVar("A", bound=Answer)
# How many answers are shown of a result that has not found them all, and in a notebook.
SHOWN, DRAWN, IN_NOTEBOOK = 10, 100, 3


class Ranked(Sequence[A]):
    """A sequence of answers, cheapest first, and empty when there is none.

    With `k=None` they are found as they are asked for, on the snapshot that the query began
    with; `len` then finds them all. That snapshot is held until the last answer is found, or
    until the result is closed or dropped.
    """

    def __init__(
        self, reader: Reader, answers: Iterator[A], k: int | None, outcome: Outcome
    ) -> None:
        """Call inside the reader's `with` block. A `Timeout` from `answers` ends them."""
        self._found: list[A] = []
        self._outcome = outcome
        self._rest: tuple[Reader, Iterator[A]] | None = None
        self._failure: str | None = None
        self._is_searching = self._is_closing = False
        if k is None:
            reader.hold()
            self._rest = reader, answers
            self._lock = threading.RLock()  # Which a signal handler can enter in mid-search.
            self._release = weakref.finalize(self, reader.close)
            self._release.atexit = False  # A daemon thread may still be using it.
        else:
            self._take(answers, whole_number("k", k))

    @property
    def exact(self) -> bool:
        """Whether these are proven to be the best answers."""
        return self._outcome.exact and not self._outcome.stopped

    @property
    def stopped(self) -> bool:
        """Whether `timeout` cut the search short."""
        return self._outcome.stopped

    @property
    def reason(self) -> str | None:
        """Why there is no answer, where the query can tell."""
        return self._outcome.reason

    @property
    def skipped(self) -> list[Any]:
        """The ids or keywords that `missing="skip"` left out."""
        return self._outcome.skipped

    @property
    def stats(self) -> dict[str, Any]:
        """The method's own measures of its work."""
        return self._outcome.stats

    def draw(self, path: str | os.PathLike[str]) -> None:
        """Write a picture of the answers, as `Answer.draw` does; an HTML page steps through them.

        A result that is still finding its answers draws the first 100.
        """
        from wgsdb.draw.pictures import write

        answers = self._some(DRAWN)
        write(answers, path, answers[0]._overview(answers) if answers else None)

    def to_networkx(self) -> Any:
        """All the answers together, as one NetworkX graph."""
        from wgsdb.io.export.networkx_answers import to_networkx

        return to_networkx(self, any(answer.directed for answer in self))

    def to_text(self) -> str:
        """The facts of all the answers together, as `Answer.to_text` gives them."""
        return forms.to_text(self)

    def export(
        self, path: str | os.PathLike[str], *, format: str | None = None, verbatim: bool = False
    ) -> dict[str, Any]:
        """Write all the answers together as one graph, as `Answer.export` does."""
        return forms.export(self, path, format, verbatim)

    def to_pandas(self, table: str | None = None) -> Any:
        """A DataFrame with a row for each answer: its `rank`, from 1, and its `to_dict()`.

        With `"edges"` or `"nodes"` it is the answers' own such tables, one below the other.
        """
        if table is not None:
            return forms.to_pandas(self, table, ranked=True)
        rows = [{"rank": rank} | answer.to_dict() for rank, answer in enumerate(self, 1)]
        columns = None if rows else ["rank", "cost", "nodes", "edges"]
        return require("pandas").DataFrame(rows, columns=columns)

    def close(self) -> None:
        """Look for no more answers, and let go of the snapshot."""
        if self._rest is not None:
            with self._lock:
                self._is_closing = True
                if not self._is_searching:
                    self._finish()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    @overload
    def __getitem__(self, index: int) -> A: ...
    @overload
    def __getitem__(self, index: slice) -> list[A]: ...
    def __getitem__(self, index: int | slice) -> A | list[A]:
        if not isinstance(index, slice):
            self._find(index + 1 if index >= 0 else None)
        elif index.stop is None or min(index.start or 0, index.stop, index.step or 1) < 0:
            self._find(None)
        else:
            self._find(index.stop)
        return self._found[index]

    def __iter__(self) -> Iterator[A]:
        position = 0
        while self._find(position + 1) > position:
            yield self._found[position]
            position += 1

    def __len__(self) -> int:
        return self._find(None)

    def __bool__(self) -> bool:
        return self._find(1) > 0

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Ranked | list) else NotImplemented

    def __getstate__(self) -> dict[str, Any]:
        return {"_found": list(self), "_outcome": self._outcome, "_rest": None, "_failure": None}

    def __repr__(self) -> str:
        costs = [str(answer.cost) for answer in self._found[:10]]
        costs += ["..."] * (self._rest is not None or len(self._found) > 10)
        return f"<Ranked costs=[{', '.join(costs)}] exact={self.exact} stopped={self.stopped}>"

    def __str__(self) -> str:
        parts = [f"{rank}. {answer}" for rank, answer in enumerate(self._some(SHOWN), 1)]
        parts += ["..."] * (self._rest is not None)
        return "\n\n".join(parts) or self.reason or "no answer"

    def _repr_svg_(self) -> str | None:
        from wgsdb.draw.svg import render

        if not self:
            return None
        first = self[:IN_NOTEBOOK]
        small = sum(len(answer.nodes) for answer in first) <= NOTEBOOK_NODES
        return first[0]._overview(self._some(SHOWN)) or (render(first) if small else None)

    def _some(self, count: int) -> list[A]:
        """All the answers if they are found, and otherwise at least `count` where there are."""
        if self._rest is not None:
            self._find(count)
        return list(self._found)

    def _take(self, answers: Iterator[A], count: int | None) -> bool:
        """Collect up to `count` answers in all. Returns whether there may be more."""
        try:
            with suppress(StopIteration):
                while count is None or len(self._found) < count:
                    self._found.append(next(answers))
                    if self._is_closing:
                        return False
                return True
        except Timeout:
            self._outcome.stopped = True
        return False

    def _find(self, count: int | None) -> int:
        """Try to have `count` answers, or all. Returns how many there are."""
        if count is not None and count <= len(self._found):
            return len(self._found)
        if self._rest is not None:
            with self._lock:
                self._continue(count)
        elif self._failure is not None:
            raise QueryError(f"this result has no more answers: it was ended by {self._failure}")
        return len(self._found)

    def _continue(self, count: int | None) -> None:
        if self._rest is None:
            return
        reader, answers = self._rest
        if self._is_searching:
            raise QueryError("this result is in the middle of finding an answer")
        try:
            self._is_searching = True
            reader.resume()
            more = self._take(answers, count)
            reader.pause()
        except BaseException as error:
            self._failure = repr(error)
            self._finish()
            raise
        finally:
            self._is_searching = False
        if self._is_closing or not more:
            self._finish()

    def _finish(self) -> None:
        self._rest = None
        self._release()
