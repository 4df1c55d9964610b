cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.sorting cimport Entry
from wgsdb.storage.file.pages cimport Reader
from wgsdb.storage.graph.columns cimport Column, read_key


cdef struct RankedEdge:
    # Usable in the ranges that hold both its level and its weight, which are ranks.
    uint32_t level, weight
    uint32_t a, b


@cython.final
cdef class SortedEdges:
    cdef readonly uint64_t count
    # The distinct keys, ascending (int64); and how many edges are at or above each (uint32).
    cdef readonly object keys, at_or_above
    cdef const int64_t* key_data
    cdef uint32_t distinct, level
    cdef Reader reader
    cdef Column column
    cdef bint on_nodes, negated
    cdef list runs

    cdef Py_ssize_t read_run(self, uint64_t start, uint64_t stop, Entry* out) except -1


cdef inline int key_of(SortedEdges edges, uint64_t row, int64_t* key) except -1 nogil:
    if read_key(edges.column, row, key) and edges.negated:
        key[0] = -key[0]
    return 0


cdef inline int unpack(SortedEdges edges, Entry entry, RankedEdge* edge) except -1 nogil:
    """Read the next entry of the batches."""
    cdef int64_t key, other
    edges.level -= edges.key_data[edges.level] != ~entry.key
    edge[0] = RankedEdge(edges.level, edges.level, entry.item >> 32, <uint32_t>entry.item)
    if edges.on_nodes:
        key_of(edges, edge.a, &key)
        key_of(edges, edge.b, &other)
        key = max(key, other)
        edge.weight = lower_bound(edges.key_data, edges.distinct, key, 8)
    return 0
