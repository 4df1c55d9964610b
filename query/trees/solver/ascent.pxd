from libc.stdint cimport uint8_t, uint32_t, uint64_t

from wgsdb.query.core.heap cimport Heap
from wgsdb.query.core.memory_graph cimport MemoryArc, MemoryGraph
from wgsdb.query.core.spread cimport Spread
from wgsdb.query.trees.solver.instance cimport Instance
from wgsdb.storage.containers.vector cimport Vector


cdef struct CutLabel:
    double distance
    uint64_t stamp


cdef class Ascent:
    cdef readonly Instance instance
    cdef readonly uint32_t root
    cdef readonly double bound
    # The arcs of `backward`, each weighing the reduced cost of the arc that comes the other way.
    cdef MemoryGraph backward
    cdef MemoryArc* incoming
    # The dual values of each terminal's cuts: all of them, and by node those that hold the node.
    cdef Vector dual_values, holding
    cdef CutLabel* visits
    cdef uint64_t stamp
    cdef Heap queue, heap
    cdef Vector arc_store, visit_store, leaders, cut, stack

    cdef int mark_usable(self, double limit, uint8_t* usable) except -1
    cdef Spread from_root(self)
    cdef Py_ssize_t grow(self, uint32_t index, double allowance) except -2 nogil
    cdef int scan(self, uint32_t node, double level) except -1 nogil
    cdef void pay(self, uint32_t index, double level) noexcept nogil
