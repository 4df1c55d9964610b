cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.file.pages cimport Array, Reader, at
from wgsdb.storage.graph.cells cimport Key
from wgsdb.storage.graph.dictionary cimport Dictionary


cdef struct Ends:
    uint32_t source  # NONE if the edge was removed.
    uint32_t target


@cython.final
cdef class Tables:
    cdef readonly Dictionary ids
    cdef readonly uint32_t node_rows, edge_rows
    cdef Array removed, edges
    cdef Reader reader

    cdef int64_t probe(self, const Key* key) except -2 nogil
    cpdef uint32_t number(self, object id) except? 0


cpdef Tables tables_of(Reader reader)


cdef inline int node_exists(Tables tables, uint32_t node) except -1 nogil:
    return node >= tables.removed.size or not at(tables.removed, node)[0]


cdef inline int read_ends(Tables tables, uint32_t edge, Ends* ends) except -1 nogil:
    """Read an edge's two nodes. Returns 0 if the edge was removed."""
    ends[0] = (<const Ends*>at(tables.edges, sizeof(Ends) * <uint64_t>edge))[0]
    if ends.source == NONE:
        return 0
    if ends.source >= tables.node_rows or ends.target >= tables.node_rows:
        tables.edges.damaged("an edge ends at no node")
    return 1
