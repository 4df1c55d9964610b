cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport Workspace
from wgsdb.query.keyword.balls cimport Balls
from wgsdb.query.keyword.keyword_nodes cimport Holders
from wgsdb.storage.containers.vector cimport Vector


cdef struct Share:
    # A ball's distance to a meeting. `other` is the meeting in a holder's list, and the holder
    # in a meeting's list.
    double distance
    uint32_t other


cdef struct Span:
    Py_ssize_t start, stop


@cython.final
cdef class Overlap:
    cdef Holders holders
    cdef readonly Balls balls
    # Holders go by their place in this vector.
    cdef readonly Vector alive
    cdef Workspace space
    # For each holder and each meeting, a `Span` of `Share`s.
    cdef Vector holder_spans, holder_shares, meeting_spans, meeting_shares
    # For each meeting and keyword, the `Share` of the nearest holder.
    cdef Vector nearest
    # Rows of distances: the first is for passing use, and the others are kept.
    cdef Vector rows, row_starts

    cdef int find_meetings(self) except -1 nogil
    cdef int add_meeting(self, uint32_t node) except -1 nogil
    cdef int list_by_holder(self) except -1 nogil
    cdef int list_by_meeting(self) except -1 nogil
    cdef const double* open_row(self, uint32_t place) except NULL nogil
    cdef double between(self, uint32_t a, uint32_t b) except -1 nogil
    cdef int close_row(self, uint32_t place) except -1 nogil


cdef inline Span span_at(Vector spans, Py_ssize_t index) noexcept nogil:
    return (<Span*>spans.data)[index]


cdef inline Share* shares(Vector vector) noexcept nogil:
    return <Share*>vector.data
