"""Building the keyword index from the text column.

Cost: linear in the text, and a sort of the distinct words. 20 bytes of scratch space for each
word of the text. Nothing if no node has text.
"""

from __future__ import annotations

import numpy as np

from wgsdb.query.text.array_names import INDEX, ORDER, POSTINGS, VERSION, WORDS
from wgsdb.query.text.vocabulary import Vocabulary
from wgsdb.query.text.words import read_batches
from wgsdb.storage.bulk.lists import write_groups
from wgsdb.storage.containers.scratch import Chunk, Scratch
from wgsdb.storage.file.catalog import TEXT
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.interner import Interner
from wgsdb.storage.graph.packing import POSTING
from wgsdb.storage.progress import Progress, silent


def build_keyword_index(writer: Writer, progress: Progress = silent) -> None:
    """Index the text as `writer.preview()` shows it, in place of the index that is there."""
    writer.drop(INDEX)
    writer.catalog.meta.pop(INDEX, None)
    if TEXT not in writer.catalog.columns:
        return
    scratch = Scratch(writer.path)
    words, count = Interner(scratch), 0
    numbers: list[Chunk] = []
    postings: list[Chunk] = []
    with writer.preview() as reader:
        for done, batch in read_batches(reader):
            offsets = np.frombuffer(memoryview(batch.offsets), np.int64)
            numbers.append(scratch.keep(words.add_texts(offsets, batch.data)))
            postings.append(scratch.keep(np.frombuffer(memoryview(batch.postings), np.uint64)))
            count += len(batch.postings)
            progress("indexing words", done, reader.catalog.node_rows)
    if not count:
        return
    writer.catalog.meta[INDEX] = VERSION
    words.save(writer, WORDS)
    owners = scratch.join(numbers, count, np.uint32)
    items = scratch.join(postings, count, np.uint64)
    write_groups(writer, scratch, POSTINGS, owners, items, len(words), POSTING)
    del owners, items
    entries = scratch.zeros(2 * len(words), np.uint64)
    with writer.preview() as reader:
        Vocabulary(reader).sort_into(entries)
    writer.append(ORDER, entries[1::2].astype(np.uint32))
