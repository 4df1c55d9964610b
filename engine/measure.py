"""What `Database.measure` returns."""

from __future__ import annotations

import time
from typing import Any, Self

from wgsdb.arguments import whole_number
from wgsdb.storage.meter import Meter


class IO:
    """The counts of one `with db.measure()` block. They can be read inside it and after it."""

    def __init__(self, buffer_pages: int | None = None) -> None:
        if buffer_pages is not None:
            buffer_pages = whole_number("buffer_pages", buffer_pages, least=0)
        self._meter = Meter(buffer_pages)
        self._start: tuple[float, int | None] | None = None
        self._stop: tuple[float, int | None] | None = None

    def __enter__(self) -> Self:
        if self._start is not None:
            raise RuntimeError("a measure can be used only once")
        disk = _disk_bytes()
        self._meter.start()
        self._start = time.perf_counter(), disk
        return self

    def __exit__(self, *details: object) -> None:
        self._stop = time.perf_counter(), _disk_bytes()
        self._meter.stop()

    @property
    def pages(self) -> int:
        """Distinct pages read."""
        return self._meter.pages

    @property
    def by_structure(self) -> dict[str, int]:
        """Distinct pages read, by the structure that they belong to."""
        return self._meter.by_structure

    @property
    def reads(self) -> int:
        """Page requests that missed the LRU buffer."""
        return self._meter.reads

    @property
    def edges(self) -> int:
        """Adjacency entries read."""
        return self._meter.edges

    @property
    def nodes(self) -> int:
        """Nodes expanded."""
        return self._meter.nodes

    @property
    def methods(self) -> list[str]:
        """The methods that ran, each once, in the order that they first did."""
        return list(self._meter.methods)

    @property
    def seconds(self) -> float:
        """The time spent in the block so far."""
        if self._start is None:
            return 0.0
        return (self._stop[0] if self._stop else time.perf_counter()) - self._start[0]

    @property
    def disk_bytes(self) -> int | None:
        """What the operating system read from disk for this thread, or None if it won't tell."""
        before = self._start[1] if self._start else None
        after = self._stop[1] if self._stop else _disk_bytes()
        return None if before is None or after is None else after - before

    def to_dict(self) -> dict[str, Any]:
        """Every count, by name."""
        names = "pages", "by_structure", "reads", "edges", "nodes", "seconds", "methods"
        return {name: getattr(self, name) for name in (*names, "disk_bytes")}

    def __repr__(self) -> str:
        return f"IO({', '.join(f'{name}={value!r}' for name, value in self.to_dict().items())})"


def _disk_bytes() -> int | None:
    try:
        with open("/proc/thread-self/io", "rb") as counters:
            return int(counters.read().partition(b"read_bytes:")[2].split()[0])
    except (OSError, IndexError):
        return None
