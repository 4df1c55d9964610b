"""From the postings of words to those of phrases, and to the nodes that hold them.

Lists of postings (uint64) ascend; see `array_names`.
Cost: a binary search in the second list for each posting of the first.
"""

from libc.stdint cimport UINT32_MAX, uint32_t, uint64_t

from wgsdb.query.core.top_nodes cimport TopNodes
from wgsdb.query.text.words cimport Batch, count_words
from wgsdb.storage.containers.binary_search cimport has_key, lower_bound
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s
from wgsdb.storage.file.pages cimport Reader, tick
from wgsdb.storage.graph.columns cimport Column

from wgsdb.storage.errors import CorruptError
from wgsdb.storage.file.catalog import TEXT


def followed(Vector starts, Vector later, uint64_t gap):
    """The postings of `starts` that have one of `later` so many words on."""
    cdef const uint64_t* firsts = <const uint64_t*>starts.data
    cdef const uint64_t* lasts = <const uint64_t*>later.data
    cdef Vector kept = Vector(8)
    cdef Py_ssize_t i
    with nogil:
        if starts.size <= later.size:
            for i in range(starts.size):
                if has_key(lasts, later.size, firsts[i] + gap):
                    (<uint64_t*>push(kept))[0] = firsts[i]
        else:
            for i in range(later.size):
                if <uint32_t>lasts[i] >= gap and has_key(firsts, starts.size, lasts[i] - gap):
                    (<uint64_t*>push(kept))[0] = lasts[i] - gap
    return kept


def accompanied(Vector anchors, Vector others, uint64_t reach):
    """The `anchors` that have another word of `others` within `reach` words, on either side."""
    cdef const uint64_t* near = <const uint64_t*>others.data
    cdef Vector kept = Vector(8)
    cdef uint64_t anchor, position
    cdef Py_ssize_t i, j
    with nogil:
        for i in range(anchors.size):
            anchor = (<const uint64_t*>anchors.data)[i]
            position = <uint32_t>anchor
            j = lower_bound(near, others.size, anchor - min(reach, position), 8)
            if j < others.size and near[j] == anchor:
                j += 1
            if j < others.size and near[j] <= anchor + min(reach, UINT32_MAX - position):
                (<uint64_t*>push(kept))[0] = anchor
    return kept


def nodes_of(Reader reader, Vector postings):
    """The nodes (uint32, ascending) that have one of the postings."""
    cdef Vector nodes = Vector(4)
    cdef uint32_t node, highest = 0
    cdef Py_ssize_t i
    with nogil:
        for i in range(postings.size):
            node = (<const uint64_t*>postings.data)[i] >> 32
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
