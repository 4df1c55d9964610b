cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.trees.arborescence.instance cimport PrizeInstance
from wgsdb.query.trees.solver.ascent cimport Ascent
from wgsdb.storage.containers.vector cimport Vector


cdef struct Payer:
    double left  # Of its prize.
    double covered  # The dual value of the cuts that hold the node.
    # The terminal that it waits for, or NONE; the first that waits for it, and the next such.
    uint32_t leader
    uint32_t follower
    uint32_t next
    uint32_t index  # Its position among the terminals.
    uint64_t follows  # The stamp of the last turn whose terminal it was found to wait for.
    bint active


@cython.final
cdef class PrizeAscent(Ascent):
    cdef PrizeInstance problem
    cdef Payer* payers
    cdef Vector payer_store, paying
    # By edge: the bound at which its reduced cost fell to 0, or infinity.
    cdef Vector saturated

    cdef uint32_t leader_of(self, uint32_t node, uint32_t terminal) noexcept nogil
    cdef int retire(self) except -1 nogil
