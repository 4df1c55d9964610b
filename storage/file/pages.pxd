cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.file.meter cimport Meter

cdef enum:
    PAGE = 4032


@cython.final
cdef class PageTable:
    cdef const char** pointers


@cython.final
cdef class Snapshot:
    cdef readonly object catalog
    cdef readonly str path
    cdef readonly object id
    cdef uint64_t salt
    cdef dict tables
    cdef list idle


@cython.final
cdef class Reader:
    cdef readonly object catalog
    cdef readonly dict cache
    # What the query may spend, if it has said. The query layer knows its type.
    cdef public object budget
    cdef Snapshot snapshot
    cdef object txn, release
    cdef bint held
    cdef Meter meter
    # Adjacency entries read and nodes expanded, since the query began or resumed.
    cdef uint64_t edges, nodes
    cdef int64_t countdown
    cdef double seconds, deadline, next_signal_check

    cpdef Array array(self, str name)
    cpdef resume(self)
    cpdef pause(self)
    cpdef close(self)
    cdef int poll(self) except -1 nogil


@cython.final
cdef class Array:
    cdef readonly str name
    cdef readonly uint64_t size
    cdef uint32_t id, structure
    cdef const char** pointers
    cdef PageTable table
    cdef Reader reader

    cdef const char* request(self, uint64_t offset) except NULL nogil
    cdef const char* fetch(self, uint64_t page) except NULL
    cdef int copy(self, uint64_t offset, uint64_t size, void* out) except -1 nogil
    cdef int damaged(self, const char* what) except -1 nogil


cdef double clock_seconds() noexcept nogil


cdef inline const char* at(Array array, uint64_t offset) except NULL nogil:
    """The gate: the address of a byte of `array`. Every read of the file passes here.

    The rest of its page may be read too, until the reader closes.
    """
    cdef const char* page
    if offset < array.size and array.reader.meter is None:
        page = array.pointers[offset // PAGE]
        if page != NULL:
            return page + offset % PAGE
    return array.request(offset)


cdef inline const char* peek_at(Array array, uint64_t offset) noexcept nogil:
    """The same address if its page was read before, else NULL. For prefetching only."""
    cdef const char* page = array.pointers[offset // PAGE] if offset < array.size else NULL
    return page + offset % PAGE if page != NULL else NULL


cdef inline uint32_t u32_at(Array array, uint64_t index) except? 0xFFFFFFFEu nogil:
    return (<const uint32_t*>at(array, 4 * index))[0]


cdef inline int tick(Reader reader, int64_t steps) except -1 nogil:
    """Note work done. Every few thousand steps, raise on a timeout or Ctrl-C."""
    reader.countdown -= steps
    return reader.poll() if reader.countdown < 0 else 0
