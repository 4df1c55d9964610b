"""What `Database.measure` returns."""

from __future__ import annotations

import threading
import time
from collections import Counter
from typing import Any, Self

from wgsdb.arguments import whole_number
from wgsdb.storage.file.meter import Meter

_COUNTS = "pages", "reads", "edges", "nodes"


class _Running(threading.local):
    def __init__(self) -> None:
        self.measures: list[IO] = []


_running = _Running()


class IO:
    """The counts of one `with db.measure()` block. They can be read inside it and after it."""

    def __init__(self, buffer_pages: int | None = None) -> None:
        if buffer_pages is not None:
            buffer_pages = whole_number("buffer_pages", buffer_pages, least=0)
        self._buffer_pages = buffer_pages
        # While the block runs, the meter holds its counts. They are then folded into these.
        self._meter: Meter | None = None
        self._totals: Counter[str] = Counter()
        self._structures: Counter[str] = Counter()
        self._methods: dict[str, None] = {}
        self._seconds = 0.0
        self._disk_bytes: int | None = 0

    def __enter__(self) -> Self:
        if self._meter is not None:
            raise RuntimeError("this measure is already running")
        self._meter = Meter(self._buffer_pages)
        self._meter.start()
        _running.measures.append(self)
        self._disk_before = _disk_bytes()
        self._started = time.perf_counter()
        return self

    def __exit__(self, *details: object) -> None:
        assert self._meter is not None
        self._seconds, self._disk_bytes = self.seconds, self.disk_bytes
        self._totals = Counter({name: self._count(name) for name in _COUNTS})
        self._structures, self._methods = Counter(self.by_structure), dict.fromkeys(self.methods)
        _running.measures.remove(self)
        self._meter.stop()
        self._meter = None

    def add(self, other: IO) -> None:
        """Add another measure's counts to these, and its seconds unless this one is running."""
        self._totals.update({name: other._count(name) for name in _COUNTS})
        self._structures.update(other.by_structure)
        self._methods |= dict.fromkeys(other.methods)
        self._seconds += other.seconds if self._meter is None else 0
        ours, theirs = self._disk_bytes, other.disk_bytes
        self._disk_bytes = None if ours is None or theirs is None else ours + theirs

    @property
    def pages(self) -> int:
        """Distinct pages read."""
        return self._count("pages")

    @property
    def by_structure(self) -> dict[str, int]:
        """Distinct pages read, by the structure that they belong to."""
        return dict(self._structures + Counter(self._meter.by_structure if self._meter else {}))

    @property
    def reads(self) -> int:
        """Page requests that missed the LRU buffer."""
        return self._count("reads")

    @property
    def edges(self) -> int:
        """Adjacency entries read."""
        return self._count("edges")

    @property
    def nodes(self) -> int:
        """Nodes expanded."""
        return self._count("nodes")

    @property
    def methods(self) -> list[str]:
        """The methods that ran, each once, in the order that they first did."""
        return list(self._methods | dict.fromkeys(self._meter.methods if self._meter else ()))

    @property
    def seconds(self) -> float:
        """How long the block ran."""
        return self._seconds + (time.perf_counter() - self._started if self._meter else 0)

    @property
    def disk_bytes(self) -> int | None:
        """What the operating system read from disk for this thread, or None if it won't tell."""
        if self._meter is None or self._disk_bytes is None:
            return self._disk_bytes
        now, before = _disk_bytes(), self._disk_before
        return None if now is None or before is None else self._disk_bytes + now - before

    def to_dict(self) -> dict[str, Any]:
        """Every count, by name."""
        names = "pages", "by_structure", "reads", "edges", "nodes", "seconds", "methods"
        return {name: getattr(self, name) for name in (*names, "disk_bytes")}

    def __repr__(self) -> str:
        return f"IO({', '.join(f'{name}={value!r}' for name, value in self.to_dict().items())})"

    def _count(self, name: str) -> int:
        return self._totals[name] + (getattr(self._meter, name) if self._meter else 0)


def add_to_running(counts: IO) -> None:
    """Credit this thread's measures with what workers read on its behalf."""
    for measure in _running.measures:
        measure.add(counts)


def _disk_bytes() -> int | None:
    try:
        with open("/proc/thread-self/io", "rb", buffering=0) as counters:
            return int(counters.read(512).partition(b"read_bytes:")[2].split()[0])
    except (OSError, IndexError):
        return None
