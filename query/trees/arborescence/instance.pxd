cimport cython
from libc.stdint cimport uint8_t, uint32_t

from wgsdb.query.trees.solver.instance cimport Instance
from wgsdb.storage.containers.vector cimport Vector


@cython.final
cdef class PrizeInstance(Instance):
    # By node: what leaving it out costs. It is infinite for one that is required.
    cdef double* prizes
    cdef Vector prize_store
    # Whether the root stands for no node, and its arcs lead to the nodes that a tree may start at.
    cdef readonly bint unrooted

    cdef int add_prized(self, uint32_t name, double prize, bint root) except -1 nogil


@cython.final
cdef class Restriction:
    cdef PrizeInstance parent
    cdef uint8_t* alive
    cdef double* prizes
    cdef Vector alive_store, prize_store

    cpdef remove(self, uint32_t node)
