"""Spreading one query's independent parts over the cores, each thread with a reader of its own."""

from __future__ import annotations

import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from wgsdb.handle import Handle
from wgsdb.storage.file.pages import Reader

# Starting a thread and its reader takes about a tenth of this.
ALONE_SECONDS = 0.002
# Given a reader, makes what runs the part of a number.
Worker = Callable[[Reader], Callable[[int], None]]


def run_parts(db: Handle, reader: Reader, worker: Worker, count: int) -> None:
    """Run parts 0 to `count - 1`, all on the snapshot of `reader`.

    Other threads join in once it has taken a while, unless a meter is counting this one's pages
    or a commit has come between.
    """
    parts, run, began = deque(range(count)), worker(reader), time.monotonic()
    while parts and (reader.is_measured or time.monotonic() - began < ALONE_SECONDS):
        run(parts.popleft())
    helpers = [_Helper(db, reader, worker, parts) for _ in range(min(cores(), len(parts)) - 1)]
    try:
        for helper in helpers:
            helper.start()
        _drain(parts, run)
        for helper in helpers:
            helper.join()
    except BaseException:
        parts.clear()
        for helper in helpers:
            helper.stop()
        raise
    for helper in helpers:
        if helper.error is not None:
            raise helper.error


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _drain(parts: deque[int], run: Callable[[int], None]) -> None:
    while True:
        try:
            part = parts.popleft()
        except IndexError:
            return
        run(part)


class _Helper(threading.Thread):
    def __init__(self, db: Handle, first: Reader, worker: Worker, parts: deque[int]) -> None:
        super().__init__(name="wgsdb")
        self._db, self._worker, self._parts = db, worker, parts
        self._state = first.catalog.identity, first.catalog.version
        self._timeout = None if first.seconds_left == math.inf else max(first.seconds_left, 0)
        self._reader: Reader | None = None
        self.error: Exception | None = None

    def run(self) -> None:
        # Without a reader there is one helper fewer, and nothing else is lost.
        with suppress(Exception), self._db._read(self._timeout) as reader:
            if (reader.catalog.identity, reader.catalog.version) != self._state:
                return
            self._reader = reader
            try:
                _drain(self._parts, self._worker(reader))
            except Exception as error:
                self.error = error
                self._parts.clear()
            finally:
                self._reader = None

    def stop(self) -> None:
        if (reader := self._reader) is not None:
            reader.allow(0)
        if self.ident is not None:
            self.join()
