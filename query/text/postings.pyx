"""Reading the keyword index: from the postings of words to those of phrases, and to their nodes.

Lists of postings (uint64) ascend; see `array_names`.
Cost: linear in the postings of a keyword's words, a sort of them for a prefix, and a binary search
for each in a phrase.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, int64_t, uint32_t, uint64_t

from wgsdb.query.core.top_nodes cimport TopNodes
from wgsdb.query.text.words cimport Batch, count_words
from wgsdb.storage.containers.binary_search cimport has_key, lower_bound
from wgsdb.storage.containers.intmap cimport mix
from wgsdb.storage.containers.sorting cimport Entry, sort_entries
from wgsdb.storage.containers.vector cimport (
    Vector, push, push_u32, push_u64, u32_vector, u32s, u64s
)
from wgsdb.storage.file.pages cimport Reader, tick
from wgsdb.storage.graph.columns cimport Column, read_key
from wgsdb.storage.graph.ragged cimport Ragged

from wgsdb.query.text.array_names import CHANGES, POSTINGS, check_version
from wgsdb.query.text.terms import parse
from wgsdb.query.text.vocabulary import Vocabulary
from wgsdb.storage.errors import CorruptError
from wgsdb.storage.file.catalog import NODE_KIND, TEXT


@cython.final
cdef class Postings:
    """Get it with `reader.view(Postings)`."""

    cdef Ragged settled, changes
    cdef Reader reader

    def __cinit__(self, Reader reader):
        check_version(reader.catalog)
        self.reader = reader
        self.settled = Ragged(reader, POSTINGS, 8)
        self.changes = Ragged(reader, CHANGES, 8)

    cpdef Vector read(self, uint32_t word):
        """A word's postings (uint64), ascending."""
        cdef Vector settled = Vector(8), changes = Vector(8)
        with nogil:
            self.settled.read_into(word, settled)
            self.changes.read_into(word, changes)
            tick(self.reader, 1 + settled.size // 8)
        return in_just_one(settled, changes) if changes.size else settled

    def count(self, uint32_t word):
        """How often a word occurs."""
        return len(self.read(word)) if self.changes.length(word) else self.settled.length(word)

    def settled_with(self, uint32_t word, bytes packed):
        """What a word's postings would be if `packed` were its list of changes."""
        cdef Vector changes = Vector(8)
        changes.extend(<const char*>packed, len(packed) // 8)
        return in_just_one(self.settled.read(word), changes)

    def digest(self):
        """What `Batch.digest` adds up to over all the text. Checks the order of the lists."""
        cdef uint64_t word, total = 0
        cdef Py_ssize_t i
        cdef Vector postings
        for word in range(<uint64_t>max(len(self.settled), len(self.changes))):
            postings = self.read(word)
            for i in range(postings.size):
                if i and u64s(postings)[i - 1] >= u64s(postings)[i]:
                    self.settled.items.damaged("a list is out of order")
                total += mix(mix(word + 1) + u64s(postings)[i])
        return total

    def read_any(self, list words):
        """The postings of any of some words, ascending."""
        if len(words) == 1:
            return self.read(words[0])
        cdef Vector postings, entries = Vector(sizeof(Entry))
        cdef Py_ssize_t i
        for word in words:
            postings = self.read(word)
            for i in range(postings.size):
                (<Entry*>push(entries)).key = u64s(postings)[i]
        postings = Vector(8, entries.size)
        with nogil:
            sort_entries(<Entry*>entries.data, entries.size)
            for i in range(entries.size):
                u64s(postings)[i] = (<Entry*>entries.data)[i].key
        return postings


def nodes_with(Reader reader, str keyword):
    """The nodes (uint32, ascending) that hold a word, a phrase, `prefix*` or `kind:word`."""
    cdef Postings postings = reader.view(Postings)
    cdef Vector nodes, starts = Vector(8)
    vocabulary, term = reader.view(Vocabulary), parse(reader, keyword)
    for position, word in enumerate(term.words):
        if term.is_prefix and position == len(term.words) - 1:
            numbers = vocabulary.starting_with(word)
        else:
            numbers = [number for number in [vocabulary.words.find(word)] if number >= 0]
        if position:
            starts = followed(starts, postings.read_any(numbers), position)
        else:
            starts = postings.read_any(numbers)
        if not starts.size:
            break
    nodes = nodes_of(reader, starts)
    if term.kinds:
        keep_kinds(reader, nodes, term.kinds)
    return nodes


cdef Vector in_just_one(Vector a, Vector b):
    cdef Vector merged = Vector(8)
    cdef Py_ssize_t j, i = 0
    with nogil:
        for j in range(b.size):
            while i < a.size and u64s(a)[i] < u64s(b)[j]:
                push_u64(merged, u64s(a)[i])
                i += 1
            if i < a.size and u64s(a)[i] == u64s(b)[j]:
                i += 1
            else:
                push_u64(merged, u64s(b)[j])
        merged.extend(u64s(a) + i, a.size - i)
    return merged


def keep_kinds(Reader reader, Vector nodes, kinds):
    """Remove the nodes (uint32) whose kind has none of these codes."""
    cdef Column column = reader.view(Column, NODE_KIND)
    cdef Vector codes = u32_vector(sorted(kinds))
    cdef Py_ssize_t i, kept = 0
    cdef int64_t kind
    with nogil:
        for i in range(nodes.size):
            if read_key(column, u32s(nodes)[i], &kind):
                u32s(nodes)[kept] = u32s(nodes)[i]
                kept += has_key(u32s(codes), codes.size, <uint32_t>kind)
    nodes.size = kept


def followed(Vector starts, Vector later, uint64_t gap):
    """The postings of `starts` that have one of `later` so many words on."""
    cdef const uint64_t* firsts = u64s(starts)
    cdef const uint64_t* lasts = u64s(later)
    cdef Vector kept = Vector(8)
    cdef Py_ssize_t i
    with nogil:
        if starts.size <= later.size:
            for i in range(starts.size):
                if has_key(lasts, later.size, firsts[i] + gap):
                    push_u64(kept, firsts[i])
        else:
            for i in range(later.size):
                if <uint32_t>lasts[i] >= gap and has_key(firsts, starts.size, lasts[i] - gap):
                    push_u64(kept, lasts[i] - gap)
    return kept


def accompanied(Vector anchors, Vector others, uint64_t reach):
    """The `anchors` that have another word of `others` within `reach` words, on either side."""
    cdef const uint64_t* near = u64s(others)
    cdef Vector kept = Vector(8)
    cdef uint64_t anchor, position
    cdef Py_ssize_t i, j
    with nogil:
        for i in range(anchors.size):
            anchor = u64s(anchors)[i]
            position = <uint32_t>anchor
            j = lower_bound(near, others.size, anchor - min(reach, position), 8)
            if j < others.size and near[j] == anchor:
                j += 1
            if j < others.size and near[j] <= anchor + min(reach, UINT32_MAX - position):
                push_u64(kept, anchor)
    return kept


def nodes_of(Reader reader, Vector postings):
    """The nodes (uint32, ascending) that have one of the postings."""
    cdef Vector nodes = Vector(4)
    cdef uint32_t node, highest = 0
    cdef Py_ssize_t i
    with nogil:
        for i in range(postings.size):
            node = u64s(postings)[i] >> 32
            highest = max(highest, node)
            if not nodes.size or u32s(nodes)[nodes.size - 1] != node:
                push_u32(nodes, node)
    if nodes.size and highest >= reader.catalog.node_rows:
        raise CorruptError("the keyword index is damaged: a word is held by no node")
    return nodes


def shortest_texts(Reader reader, Vector nodes, k):
    """The `k` of some nodes (uint32) whose text has the fewest words, and that number."""
    cdef Column texts = reader.view(Column, TEXT)
    cdef TopNodes top = TopNodes(k)
    cdef Batch spare = Batch()
    cdef Py_ssize_t i
    with nogil:
        for i in range(nodes.size):
            tick(reader, 8)
            top.offer(u32s(nodes)[i], -count_words(spare, texts, u32s(nodes)[i]))
    return {node: int(-score) for node, score in top.scores().items()}
