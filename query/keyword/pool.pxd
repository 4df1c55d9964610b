cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport Reservation
from wgsdb.query.core.heap cimport Heap
from wgsdb.query.keyword.keyword_nodes cimport KeywordNodes
from wgsdb.storage.containers.intmap cimport IntMap
from wgsdb.storage.containers.vector cimport Vector


cdef struct Choice:
    double cost  # Infinite once it has been pushed out.
    # A bit for each keyword whose keyword node is in a pair of which only a lower bound is known.
    uint32_t unsure


@cython.final
cdef class Pool:
    cdef KeywordNodes content
    cdef Py_ssize_t k, size
    # The k-th cost, or infinity while there are fewer; and the least that counts as equal to it.
    cdef readonly double limit
    cdef readonly double cutoff
    # For each set of nodes that was ever admitted: a `Choice`, and a node per keyword.
    cdef Vector choices, picks
    cdef IntMap by_set
    cdef Heap dearest
    cdef Reservation held

    cdef int offer(self, const uint32_t* picks, double cost, uint32_t unsure) except -1 nogil
    cdef uint32_t place_of(self, const uint32_t* picks) except? 0 nogil
    cdef void settle_limit(self) noexcept nogil


cdef inline Choice* choice_at(Pool pool, Py_ssize_t place) noexcept nogil:
    return <Choice*>pool.choices.data + place


cdef inline uint32_t* picks_at(Pool pool, Py_ssize_t place) noexcept nogil:
    return <uint32_t*>pool.picks.data + place * pool.content.keywords
