cimport cython
from libc.stdint cimport int64_t, uint32_t

from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.file.pages cimport Array, Reader, at
from wgsdb.storage.graph.cells cimport Key
from wgsdb.storage.graph.dictionary cimport Dictionary
from wgsdb.storage.graph.packing cimport Packing, field_at, record_at


cdef struct Ends:
    uint32_t source  # NONE if the edge was removed.
    uint32_t target


@cython.final
cdef class Tables:
    cdef readonly Dictionary ids
    cdef readonly uint32_t node_rows, edge_rows
    cdef Array removed, edges
    cdef Packing ends_packing
    cdef Reader reader

    cdef int64_t probe(self, const Key* key) except -2 nogil
    cpdef uint32_t number(self, object id) except? 0


cpdef Tables tables_of(Reader reader)


cdef inline int node_exists(Tables tables, uint32_t node) except -1 nogil:
    return node >= tables.removed.size or not at(tables.removed, node)[0]


cdef inline int read_ends(Tables tables, uint32_t edge, Ends* ends) except -1 nogil:
    """Read an edge's two nodes. Returns 0 if the edge was removed."""
    cdef const Packing* packing = &tables.ends_packing
    cdef const char* record = record_at(tables.edges, packing, edge)
    ends[0] = Ends(field_at(packing, 0, record), field_at(packing, 1, record))
    if ends.source == packing.fields[0].mask:
        ends[0] = Ends(NONE, NONE)
        return 0
    if ends.source >= tables.node_rows or ends.target >= tables.node_rows:
        tables.edges.damaged("an edge ends at no node")
    return 1
