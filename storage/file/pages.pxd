cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

cdef enum:
    PAGE = 4032


# Announces the pages that an item of a batch needs, as far as they can be known yet.
ctypedef void (*Announcer)(void* batch, Py_ssize_t item) noexcept nogil


@cython.final
cdef class Reader:
    cdef readonly object catalog
    cdef readonly dict cache
    # What the query may spend, if it has said. The query layer knows its type.
    cdef public object budget
    # Adjacency entries read and nodes expanded, since the query began or resumed.
    cdef uint64_t edges, nodes
    # The pages fetched since the query found that it has to wait for the disk; 0 until then.
    cdef uint64_t cold_pages
    # None unless the query is measured.
    cdef object meter
    # The rest is the reader's own. Its types are left out, so that kernels do not depend on them.
    cdef object snapshot, lease, ahead
    # `is_direct` means open and not measured.
    cdef bint is_direct, is_held, is_polling, is_closing
    # The thread that is running the query, or 0 while it is paused.
    cdef unsigned long thread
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
    cdef uint32_t* fingerprints
    cdef object tables
    cdef Reader reader

    cdef const char* request(self, uint64_t offset) except NULL nogil
    cdef const char* fetch(self, uint64_t page) except NULL nogil
    cdef int copy(self, uint64_t offset, uint64_t size, void* out) except -1 nogil
    cdef int damaged(self, const char* what) except -1 nogil


cdef double clock_seconds() noexcept nogil

# Announcing pages, which pays only while `cold_pages` is not 0. Nothing here is counted as read.
cdef const char* announce_unread(Array array, uint64_t offset) noexcept nogil
cdef void announce_range(Array array, uint64_t offset, uint64_t size) noexcept nogil
cdef Py_ssize_t announce_batch(
    Reader reader, Announcer announcer, void* batch, Py_ssize_t first, Py_ssize_t count
) noexcept nogil
cdef Py_ssize_t announce_guesses(
    Reader reader, Announcer announcer, void* batch, Py_ssize_t count
) noexcept nogil


cdef inline const char* at(Array array, uint64_t offset) except NULL nogil:
    """The gate: the address of a byte of `array`. Every read of the file passes here.

    The rest of its page may be read too, until the reader closes.
    """
    cdef const char* page
    if offset < array.size and array.reader.is_direct:
        page = array.pointers[offset // PAGE]
        if page != NULL:
            return page + offset % PAGE
    return array.request(offset)


cdef inline const char* peek_at(Array array, uint64_t offset) noexcept nogil:
    """The same address if its page was read before, else NULL. For prefetching only."""
    cdef const char* page = array.pointers[offset // PAGE] if offset < array.size else NULL
    return page + offset % PAGE if page != NULL else NULL


cdef inline const char* announce(Array array, uint64_t offset) noexcept nogil:
    """Say, from an `Announcer`, that a byte will be needed soon.

    Returns its address if its page was read, or announced in an earlier round; else NULL. That page
    may not be verified, so what it holds is good only for announcing more.
    """
    cdef const char* found = peek_at(array, offset)
    return found if found != NULL else announce_unread(array, offset)


cdef inline uint32_t u32_at(Array array, uint64_t index) except? 0xFFFFFFFEu nogil:
    return (<const uint32_t*>at(array, 4 * index))[0]


cdef inline int tick(Reader reader, int64_t steps) except -1 nogil:
    """Note work done. Every few thousand steps, raise on a timeout or Ctrl-C."""
    reader.countdown -= steps
    return reader.poll() if reader.countdown < 0 else 0
