"""Changing ragged lists in place.

A list that outgrows its place moves to the end of the items with room to spare. Its slot then
has the `ROOMY` bit, and the four bytes before its first item hold its capacity. The place that
it left is waste until a vacuum, which repacks the lists that `catalog.edited` names.

Cost: the items from the first changed one to the end of the list; a move, amortised, likewise.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable
from struct import Struct
from typing import Any

from wgsdb.storage.errors import CorruptError, InputError
from wgsdb.storage.file.checksums import PAGE_BYTES
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.ragged import MAX_ITEMS, MAX_LENGTH

ROOMY = MAX_LENGTH + 1
START_SHIFT = ROOMY.bit_length()
Item = tuple[Any, ...]


class ListEditor:
    """The lists under `prefix`. `layout` is an item's `struct` format, such as `"<I"`.

    Any index may be used: a list that was never written is empty.
    """

    def __init__(self, writer: Writer, prefix: str, layout: str) -> None:
        self._writer = writer
        self._prefix = prefix
        self._slots, self._items = prefix + "/slots", prefix + "/items"
        self._item = Struct(layout)
        self._size = self._item.size

    def length(self, index: int) -> int:
        return self._slot(index) & MAX_LENGTH

    def read(self, index: int) -> list[Item]:
        slot = self._slot(index)
        return list(self._item.iter_unpack(self._bytes(slot, 0, slot & MAX_LENGTH)))

    def replace(self, index: int, data: bytes) -> None:
        """Make packed items the whole list."""
        self.splice(index, 0, self.length(index), data)

    def splice(self, index: int, start: int, stop: int, data: bytes) -> None:
        """Put packed items in place of those from `start` up to `stop`."""
        writer, slot = self._writer, self._slot(index)
        old = slot & MAX_LENGTH
        length = old - (stop - start) + len(data) // self._size
        if length > MAX_LENGTH:
            raise InputError(f"a list of {self._prefix} holds at most {MAX_LENGTH:,} items")
        if length != old:
            data += self._bytes(slot, stop, old)
        if length > old and length > self._capacity(slot):
            slot = self._move(self._bytes(slot, 0, start) + data)
        else:
            writer.write(self._items, ((slot >> START_SHIFT) + start) * self._size, data)
        if length != old:
            writer.extend(self._slots, 8 * index)
            writer.write(
                self._slots, 8 * index, (slot & ~MAX_LENGTH | length).to_bytes(8, "little")
            )
            writer.catalog.edited[self._prefix] = self._size

    def merge(
        self,
        index: int,
        removed: Iterable[Item] = (),
        added: Iterable[Item] = (),
        key: Callable[[Item], Any] = tuple,
    ) -> None:
        """Take items out of a list that is sorted by `key`, and put others in their places."""
        changes = [(key(item), 0, item) for item in added]
        changes += [(key(item), 1, item) for item in removed]
        if not changes:
            return
        changes.sort()
        slot, size, unpack = self._slot(index), self._size, self._item.unpack_from
        rows = range(slot & MAX_LENGTH)

        def stored_key(row: int) -> Any:
            return key(unpack(self._bytes(slot, row, row + 1)))

        start = bisect_left(rows, changes[0][0], key=stored_key)
        stop = start if len(changes) == 1 else bisect_left(rows, changes[-1][0], key=stored_key)
        stop = min(stop + 1, len(rows))
        span, parts, done = self._bytes(slot, start, stop), [], 0
        offsets = range(0, len(span), size)
        for wanted, is_removal, item in changes:
            place = bisect_left(offsets, wanted, done, key=lambda at: key(unpack(span, at)))
            parts.append(span[done * size : place * size])
            done = place + is_removal
            if not is_removal:
                parts.append(self._item.pack(*item))
            elif place == len(offsets) or key(unpack(span, place * size)) != wanted:
                raise CorruptError(
                    f"{self._writer.path} is damaged: list {index} of {self._prefix} lacks {item}"
                )
        self.splice(index, start, stop, b"".join((*parts, span[done * size :])))

    def _slot(self, index: int) -> int:
        if 8 * index >= self._writer.catalog.size(self._slots):
            return 0
        return int.from_bytes(self._writer.read(self._slots, 8 * index, 8), "little")

    def _bytes(self, slot: int, start: int, stop: int) -> bytes:
        offset = ((slot >> START_SHIFT) + start) * self._size
        return self._writer.read(self._items, offset, (stop - start) * self._size)

    def _capacity(self, slot: int) -> int:
        if not slot & ROOMY:
            return slot & MAX_LENGTH
        offset = (slot >> START_SHIFT) * self._size - 4
        return int.from_bytes(self._writer.read(self._items, offset, 4), "little")

    def _move(self, data: bytes) -> int:
        """Store items at the end, and return their slot but for the length."""
        size, end = self._size, self._writer.catalog.size(self._items)
        capacity = len(data) // size * 3 // 2 + 2
        start = end + -(-4 // size) * size
        if len(data) <= PAGE_BYTES:  # A list that fits in a page never straddles two.
            capacity = min(capacity, PAGE_BYTES // size)
            if start % PAGE_BYTES + capacity * size > PAGE_BYTES:
                start += -start % PAGE_BYTES
        if start // size + capacity >= MAX_ITEMS:
            raise InputError(f"{self._prefix} is full; vacuum the database")
        header = capacity.to_bytes(4, "little").rjust(start - end, b"\0")
        self._writer.append(self._items, header + data.ljust(capacity * size, b"\0"))
        return start // size << START_SHIFT | ROOMY
