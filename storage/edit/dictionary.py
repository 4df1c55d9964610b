"""Adding keys to a stored dictionary.

Keys that were committed are looked up where they lie, and new ones in memory.
Cost: a few pages a key. The dictionary is written again when its table is four fifths full.
Invariant: a key keeps its number for ever.
"""

from __future__ import annotations

from wgsdb.storage.edit.arrays import ArrayEditor
from wgsdb.storage.errors import InputError
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.cells import encode_key
from wgsdb.storage.graph.dictionary import Dictionary
from wgsdb.storage.graph.packing import CELL, ENTRY

_FIRST_CAPACITY = 64


class DictionaryEditor:
    """The dictionary under `prefix`, which need not exist yet. A writer has at most one of these
    for it. New keys reach the writer with `flush`, which is called once."""

    def __init__(self, writer: Writer, prefix: str) -> None:
        self._writer, self._prefix = writer, prefix
        self._stored = writer.reader.view(Dictionary, prefix)
        self._new: dict[int | bytes, int] = {}
        self._keys: list[int | str] = []

    def __len__(self) -> int:
        return len(self._stored) + len(self._keys)

    def find(self, key: object) -> int:
        """The number of `key`, or -1."""
        number = self._stored.find(key)
        if number < 0 and (encoded := encode_key(key)):
            return self._new.get(encoded[0] or encoded[1], -1)
        return number

    def add(self, key: object) -> int:
        """The number of `key`, which gets the next one if it is new."""
        number = self._stored.find(key)
        if number >= 0:
            return number
        encoded, count = encode_key(key), len(self)
        if encoded is None:
            raise InputError(f"{key!r:.80} is neither text nor a 64-bit integer")
        number = self._new.setdefault(encoded[0] or encoded[1], count)
        if number == count:
            self._keys.append(key if isinstance(key, str) else int(key))  # type: ignore[call-overload]
        return number

    def flush(self) -> None:
        if not self._keys:
            return
        cells = ArrayEditor(self._writer, self._prefix + "/cells", CELL)
        heap = ArrayEditor(self._writer, self._prefix + "/heap")
        table = ArrayEditor(self._writer, self._prefix + "/table", ENTRY)
        assert len(cells) == len(self._stored), "it was flushed before"
        if not len(table):
            table.start_table(max(_FIRST_CAPACITY, 2 * len(self)))
        elif 5 * len(self) > 4 * len(table):
            self._rewrite()
            return
        for number, encoded in enumerate(map(encode_key, self._keys), len(cells)):
            assert encoded is not None
            cell, text, hash = encoded
            cells.put(number, cell or heap.append_entry(text))
            table.add_to_table(hash, number)
        for array in (cells, heap, table):
            array.flush()

    def _rewrite(self) -> None:
        """Store all the keys anew, with room in the table for as many again."""
        import numpy as np

        from wgsdb.storage.containers.scratch import Scratch
        from wgsdb.storage.graph.interner import Interner

        keys = Interner(Scratch(self._writer.path))
        keys.copy_all(self._stored)
        texts = [str.encode(key if isinstance(key, str) else str(key)) for key in self._keys]
        keys.add_texts(np.cumsum([0, *map(len, texts)], dtype=np.int64), b"".join(texts))
        keys.save(self._writer, self._prefix, room=len(self))
