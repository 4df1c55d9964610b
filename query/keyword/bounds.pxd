cimport cython
from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.keyword.balls cimport Balls
from wgsdb.query.keyword.keyword_nodes cimport MOST_KEYWORDS, KeywordNodes
from wgsdb.query.keyword.overlap cimport Overlap
from wgsdb.storage.containers.vector cimport Vector, doubles


cdef struct Prospect:
    double radius
    # Lower bounds on an answer with this member: the sum of its `near` and of the gaps between
    # the other keywords; the best that is known; and if one of its distances is still unknown.
    double star, bound, unknown
    uint32_t keyword


@cython.final
cdef class NodeBounds:
    cdef KeywordNodes content
    cdef Balls balls
    cdef Overlap overlap
    # By place among the keyword nodes that are alive.
    cdef Prospect* items
    cdef Py_ssize_t count
    cdef Vector storage, nears
    # By keyword: its first place, its least radius, and its least distance to each other keyword.
    cdef Py_ssize_t starts[MOST_KEYWORDS + 1]
    cdef double radii[MOST_KEYWORDS]
    cdef double gaps[MOST_KEYWORDS][MOST_KEYWORDS]

    cdef int measure(self, Py_ssize_t place) except -1 nogil
    cdef void add_up(self) noexcept nogil


cdef inline double* near_of(NodeBounds bounds, Py_ssize_t place) noexcept nogil:
    """Lower bounds on a keyword node's distance to each keyword; 0 for its own."""
    return doubles(bounds.nears) + place * bounds.content.keywords


cdef inline double horizon(NodeBounds bounds, double radius, double other) noexcept nogil:
    """A known way up to this long is the shortest. If there is none, this is a lower bound."""
    return (radius + other + bounds.balls.gap) * bounds.content.nudge
