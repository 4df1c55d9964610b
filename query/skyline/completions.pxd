cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.heap cimport Heap
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Reader


cdef struct Pair:
    double first
    double second


cdef struct Step:
    Pair cost
    uint32_t node
    uint32_t edge


cdef struct Sum:
    # The shares of the two costs; and by `set * node_count + node`, both costs of a best tree.
    Pair shares
    Pair* trees
    Pair best  # For all the groups.


@cython.final
cdef class Completions:
    cdef Reader reader
    cdef readonly uint32_t node_count, group_count
    # Nodes are numbered afresh. A node's arcs lie from starts[node] to starts[node + 1].
    cdef list names
    cdef uint32_t* starts
    cdef Step* steps
    # The set of groups that each node is in.
    cdef uint32_t* serves
    cdef Sum* sums
    cdef int sum_count
    cdef Vector start_store, step_store, serve_store, sum_store
    cdef list tables

    cdef int fill(self, Sum sum, double* values, Heap heap) except -1 nogil
    cdef int spread(self, Pair shares, double* values, Pair* trees, Heap heap) except -1 nogil


cdef inline Pair plus(Pair a, Pair b) noexcept nogil:
    return Pair(a.first + b.first, a.second + b.second)


cdef inline double weigh(Pair shares, Pair cost) noexcept nogil:
    return shares.first * cost.first + shares.second * cost.second
