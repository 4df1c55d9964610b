"""Splitting text into words.

A word is a run of letters and digits. A lone letter keeps the signs after it, as in C++ and
F#. Anything else only parts words, so O'Hare and e-mail are phrases of two. Text outside ASCII
is folded first.

Invariant: this is part of the file format. A change needs a new `array_names.VERSION`.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.intmap cimport mix
from wgsdb.storage.containers.vector cimport Vector, push, push_u64
from wgsdb.storage.file.pages cimport Reader, tick
from wgsdb.storage.graph.cells cimport HEAP_PACKED, Key, spell_cell, text_key
from wgsdb.storage.graph.columns cimport Column, column_cell
from wgsdb.storage.graph.dictionary cimport Dictionary
from wgsdb.storage.graph.tables cimport Tables, node_exists, tables_of

from wgsdb.query.text.folding import fold
from wgsdb.storage.file.catalog import TEXT

cdef enum:
    WORDS_PER_BATCH = 1 << 18


@cython.final
cdef class Batch:
    """Words in the order met. Word i is `data[offsets[i]:offsets[i + 1]]` (int64)."""

    def __cinit__(self):
        self.data, self.offsets, self.postings = Vector(1), Vector(8, 1), Vector(8)

    def words(self):
        cdef const int64_t* offsets = <const int64_t*>self.offsets.data
        return [
            self.data.data[offsets[i]:offsets[i + 1]].decode() for i in range(self.postings.size)
        ]

    def digest(self, Dictionary words):
        """A sum of hashes, each of a posting and its word's number in `words`."""
        cdef const int64_t* offsets = <const int64_t*>self.offsets.data
        cdef uint64_t total = 0
        cdef Py_ssize_t i
        cdef Key key
        with nogil:
            for i in range(self.postings.size):
                text_key(self.data.data + offsets[i], offsets[i + 1] - offsets[i], &key)
                total += mix(mix(words.probe(&key) + 1) + (<uint64_t*>self.postings.data)[i])
        return total

    cdef int add_value(self, uint32_t node, object value) except -1:
        cdef bytes text = b"" if value is None else fold(str(value)).encode()
        return self.split(node, text, len(text))

    cdef int add_text(self, uint32_t node, const char* text, Py_ssize_t size) except -1 nogil:
        cdef unsigned char bits = 0
        cdef Py_ssize_t i
        for i in range(size):
            bits |= text[i]
        if bits < 0x80:
            return self.split(node, text, size)
        with gil:
            return self.add_value(node, text[:size].decode())

    cdef int split(self, uint32_t node, const char* text, Py_ssize_t size) except -1 nogil:
        cdef uint64_t posting = <uint64_t>node << 32
        cdef Py_ssize_t start, i = 0
        self.data.reserve(self.data.size + size)
        while i < size:
            start = i
            while i < size and in_word(text[i]):
                i += 1
            if i == start:
                i += 1
                continue
            if i == start + 1 and text[start] > c"9":
                i += signs(text + i, size - i)
            for start in range(start, i):
                self.data.data[self.data.size] = text[start] | (c"A" <= text[start] <= c"Z") << 5
                self.data.size += 1
            (<int64_t*>push(self.offsets))[0] = self.data.size
            push_u64(self.postings, posting)
            posting += 1
        return 0


cdef inline bint in_word(unsigned char byte) noexcept nogil:
    return c"a" <= (byte | 32) <= c"z" or c"0" <= byte <= c"9" or byte >= 0x80


cdef inline Py_ssize_t signs(const char* text, Py_ssize_t size) noexcept nogil:
    """How many of these bytes belong to the letter before: two of C++11, and none of a+b."""
    if size == 0 or text[0] not in b"+#":
        return 0
    if size > 1 and text[0] == text[1] == c"+":
        return 2
    return size == 1 or not in_word(text[1])


def words_of(text):
    """The words of a node's text or of a keyword, in order."""
    cdef Batch batch = Batch()
    batch.add_value(0, text)
    return batch.words()


def read_batches(Reader reader):
    """The words of every node, by ascending posting, as `(nodes done, Batch)`."""
    cdef uint32_t node = 0
    while TEXT in reader.catalog.columns and node < reader.catalog.node_rows:
        batch = Batch()
        node = fill(batch, reader.view(Column, TEXT), tables_of(reader), node)
        yield node, batch


cdef uint32_t fill(Batch batch, Column texts, Tables tables, uint32_t node) except? 0:
    with nogil:
        while node < tables.node_rows and batch.postings.size < WORDS_PER_BATCH:
            tick(tables.reader, 8)
            if node_exists(tables, node):
                add_node(batch, texts, node)
            node += 1
    return node


cdef Py_ssize_t count_words(Batch spare, Column texts, uint32_t node) except -1 nogil:
    """How many words a node's text has. `spare` is overwritten."""
    spare.data.size, spare.offsets.size, spare.postings.size = 0, 1, 0
    add_node(spare, texts, node)
    return spare.postings.size


cdef int add_node(Batch batch, Column texts, uint32_t node) except -1 nogil:
    cdef uint64_t cell
    if texts.has_cells:
        if not column_cell(texts, node, &cell):
            return 0
        if spell_cell(texts.heap, cell, texts.entry) != HEAP_PACKED:
            return batch.add_text(node, texts.entry.data, texts.entry.size)
    with gil:
        return batch.add_value(node, texts.value(node))
