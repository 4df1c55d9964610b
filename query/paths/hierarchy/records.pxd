cimport cython
from libc.stdint cimport uint16_t, uint32_t

from wgsdb.storage.containers.intmap cimport IntMap
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Array

cdef enum:
    # A record's place is its offset in these units.
    PLACE_BYTES = 8

cdef enum Side:
    UP = 0  # From the node to its heads.
    DOWN = 1


cdef struct Header:
    uint16_t count
    uint16_t depth  # In the elimination tree.
    uint32_t parent  # Its place, or NONE.
    uint32_t node
    uint32_t lower  # Where its list is in `lower`.


cdef struct Record:
    Header header
    const char* weights
    const uint16_t* heads


@cython.final
cdef class Records:
    cdef Array up, down, places, lower
    cdef uint32_t nodes, height
    cdef int width
    cdef bint directed
    cdef Vector up_buffer, down_buffer, ours, theirs
    # The records that were changed, and where each is among them.
    cdef Vector edits
    cdef IntMap edited

    cdef int place_of(self, uint32_t node, uint32_t* place) except -1 nogil
    cdef int read_header(self, uint32_t place, Header* header) except -1 nogil
    cdef int read(self, uint32_t place, Side side, Record* record) except -1 nogil
    cdef int read_lower(self, const Header* header, Vector out) except -1 nogil
    cdef int common_lower(self, const Header* a, const Header* b) except -1 nogil
    cdef int weight(self, uint32_t place, Side side, uint16_t head, double* value) except -1 nogil


cdef inline double weight_of(const Record* record, int width, Py_ssize_t arc) noexcept nogil:
    if width == 4:
        return (<const float*>record.weights)[arc]
    return (<const double*>record.weights)[arc]


cdef inline size_t record_bytes(size_t count, int width) noexcept nogil:
    return (sizeof(Header) + count * (width + 2) + PLACE_BYTES - 1) // PLACE_BYTES * PLACE_BYTES
