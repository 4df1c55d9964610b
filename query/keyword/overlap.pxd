cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport Reservation
from wgsdb.query.core.workspace cimport Workspace
from wgsdb.query.keyword.balls cimport Balls
from wgsdb.query.keyword.keyword_nodes cimport KeywordNodes
from wgsdb.storage.containers.vector cimport Vector


cdef struct Contact:
    # A ball's distance to a meeting. `other` is the meeting in a member's list, and the member
    # in a meeting's list.
    double distance
    uint32_t other


cdef struct Slice:
    Py_ssize_t start, stop


@cython.final
cdef class Overlap:
    cdef KeywordNodes content
    cdef readonly Balls balls
    # Keyword nodes go by their place in this vector.
    cdef readonly Vector alive
    cdef Workspace space
    cdef Reservation held
    # For each keyword node and each meeting, a `Slice` of `Contact`s.
    cdef Vector member_spans, member_shares, meeting_spans, meeting_shares
    # For each meeting and keyword, the `Contact` of the nearest keyword node.
    cdef Vector nearest
    # Rows of distances: the first is for passing use, and the others are kept.
    cdef Vector rows, row_starts

    cdef int find_meetings(self) except -1 nogil
    cdef int add_meeting(self, uint32_t node) except -1 nogil
    cdef int list_by_member(self) except -1 nogil
    cdef int list_by_meeting(self) except -1 nogil
    cdef const double* open_row(self, uint32_t place) except NULL nogil
    cdef double between(self, uint32_t a, uint32_t b) except -1 nogil
    cdef int close_row(self, uint32_t place) except -1 nogil


cdef inline Slice span_at(Vector spans, Py_ssize_t index) noexcept nogil:
    return (<Slice*>spans.data)[index]


cdef inline Contact* shares(Vector vector) noexcept nogil:
    return <Contact*>vector.data
