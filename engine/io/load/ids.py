"""Checking ids, and noticing when two tables' ids collide."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from wgsdb.io.load.infer.arrays import Refuse, as_text, has_value, is_filled, to_values
from wgsdb.io.load.infer.headers import Header, simple
from wgsdb.io.load.job import Load, flag, shown
from wgsdb.storage.bulk.arrow import is_text
from wgsdb.storage.errors import InputError


def read_ids(array: pa.Array, prefix: str, refuse: Refuse) -> pa.Array:
    """A stored array as int64 or text."""
    if not is_text(array) and array.type != pa.int64():
        spellings = [_spelling(value, at, refuse) for at, value in enumerate(to_values(array))]
        array = pa.array(spellings, pa.large_string())
    given = is_filled(array) if is_text(array) else has_value(array)
    for position in np.flatnonzero(~given).tolist():
        refuse(position, "the id is empty")
    return pc.binary_replace_slice(as_text(array), 0, 0, prefix) if prefix else array


def _spelling(value: Any, position: int, refuse: Refuse) -> str | None:
    if value is None or isinstance(value, str):
        return value
    # A table of floats, such as a NumPy edge list, holds its integers as floats too.
    if type(value) is int or (type(value) is float and value.is_integer() and abs(value) < 2**53):
        return str(int(value))
    refuse(position, f"{shown(value)} is not an id, which is an integer or text")
    return None


class Sides:
    """Watches a table whose two ends number different things, such as `userId` and `movieId`."""

    def __init__(self, load: Load, table: str) -> None:
        self._load, self._table = load, table
        self._ends: tuple[Header, Header] | None = None
        self._seen = np.zeros(0, np.uint8)

    def expect(self, source: Header, target: Header) -> None:
        words = simple(source.name), simple(target.name)
        roles = ("source", "src", "from", "start", "origin", "parent", "sender", "node")
        numbered = all(word.endswith("id") and not word.startswith(roles) for word in words)
        if source.space != target.space or (numbered and words[0][:3] != words[1][:3]):
            self._ends = source, target

    def add(self, ends: NDArray[np.uint32]) -> None:
        if self._ends:
            if len(self._seen) < len(self._load.builder.ids):
                self._seen = np.append(self._seen, np.zeros(len(self._load.builder.ids), np.uint8))
            self._seen[ends[0::2]] |= 1
            self._seen[ends[1::2]] |= 2

    def check(self) -> None:
        shared = np.flatnonzero(self._seen == 3)
        if not self._ends or not len(shared):
            return
        source, target = self._ends
        message = (
            f"{self._table}: {source.name!r} and {target.name!r} share {len(shared):,} ids, such "
            f"as {shown(self._load.builder.ids.key(shared[0]))}, and an id is one node; to keep "
            f"them apart use {flag('source_prefix')} or {flag('target_prefix')}"
        )
        if source.space != target.space:
            raise InputError(message)
        self._load.note(message)
