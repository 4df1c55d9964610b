"""Adding keys to a stored dictionary.

Cost: a few pages a key. The table doubles when it is four fifths full.
Invariant: a key keeps its number for ever.
"""

from __future__ import annotations

from wgsdb.storage.errors import InputError
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.cells import encode_key
from wgsdb.storage.graph.dictionary import place_entries

HEAP_TEXT, HEAP_PACKED = 10, 11
_FIRST_CAPACITY = 64
_BLOCK_BYTES = 1 << 22


def append_entry(writer: Writer, heap: str, data: bytes, tag: int = HEAP_TEXT) -> int:
    """Add bytes to a heap, and return the cell that points at them."""
    cell = writer.catalog.size(heap) << 8 | tag
    writer.append(heap, len(data).to_bytes(4, "little") + data)
    return cell


def read_entry(writer: Writer, heap: str, cell: int) -> bytes:
    """The bytes that a cell has in a heap."""
    size = int.from_bytes(writer.read(heap, cell >> 8, 4), "little")
    return writer.read(heap, (cell >> 8) + 4, size)


class DictionaryEditor:
    """The dictionary under `prefix`, with the writer's changes. It need not exist yet."""

    def __init__(self, writer: Writer, prefix: str) -> None:
        self._writer = writer
        self._cells, self._heap = prefix + "/cells", prefix + "/heap"
        self._table = prefix + "/table"

    def __len__(self) -> int:
        return self._writer.catalog.size(self._cells) // 8

    def find(self, key: object) -> int:
        """The number of `key`, or -1."""
        encoded = encode_key(key)
        return -1 if encoded is None else self._probe(*encoded)[0]

    def add(self, key: object) -> int:
        """The number of `key`, which gets the next one if it is new."""
        encoded = encode_key(key)
        if encoded is None:
            raise InputError(f"{key!r:.80} is neither text nor a 64-bit integer")
        number, slot = self._probe(*encoded)
        if number >= 0:
            return number
        writer, number, (cell, text, hash) = self._writer, len(self), encoded
        if 5 * (number + 1) > 4 * (writer.catalog.size(self._table) // 8):
            self._grow()
            slot = self._probe(*encoded)[1]
        cell = cell or append_entry(writer, self._heap, text)
        writer.append(self._cells, cell.to_bytes(8, "little"))
        writer.write(self._table, 8 * slot, (hash << 32 | number + 1).to_bytes(8, "little"))
        return number

    def _probe(self, cell: int, text: bytes, hash: int) -> tuple[int, int]:
        """A key's number and slot; or -1, and the empty slot where it belongs."""
        writer = self._writer
        capacity = writer.catalog.size(self._table) // 8
        slot = hash * capacity >> 32
        for _ in range(capacity):
            entry = int.from_bytes(writer.read(self._table, 8 * slot, 8), "little")
            if not entry:
                break
            if entry >> 32 == hash:
                number = (entry & 0xFFFFFFFF) - 1
                stored = int.from_bytes(writer.read(self._cells, 8 * number, 8), "little")
                if stored == cell or (
                    stored & 0xFF == HEAP_TEXT and read_entry(writer, self._heap, stored) == text
                ):
                    return number, slot
            slot = (slot + 1) % capacity
        return -1, slot

    def _grow(self) -> None:
        writer, size = self._writer, self._writer.catalog.size(self._table)
        if not size:
            writer.extend(self._table, 8 * _FIRST_CAPACITY)
            return
        from wgsdb.storage.containers.scratch import Scratch

        table = Scratch(writer.path).zeros(min(size // 4, 2**32 - 1), "u8")
        for start in range(0, size, _BLOCK_BYTES):
            place_entries(writer.read(self._table, start, min(_BLOCK_BYTES, size - start)), table)
        writer.create(self._table)
        writer.append(self._table, table)
