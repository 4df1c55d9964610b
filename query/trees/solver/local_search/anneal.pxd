cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.memory_graph cimport MemoryGraph
from wgsdb.query.trees.solver.instance cimport Instance
from wgsdb.storage.containers.vector cimport Vector


cdef struct Attachment:
    double cost  # Of the edge from the parent.
    uint32_t edge
    uint32_t parent
    uint32_t children
    uint32_t place  # One more than its position in `members`; 0 if it is not in the tree.


@cython.final
cdef class Annealer:
    cdef Instance instance
    cdef MemoryGraph backward
    cdef double* prizes
    cdef Attachment* at
    cdef uint32_t* members
    cdef uint32_t count
    cdef Vector prize_store, node_store, member_store
    cdef Vector optional  # The terminals that may be left out.

    # Give it a tree, parents first, and run it.
    cdef void add(self, uint32_t node) noexcept nogil
    cdef void hang(self, uint32_t node, uint32_t parent, uint32_t edge) noexcept nogil
    cdef int run(self, double temperature, Py_ssize_t moves) except -1
