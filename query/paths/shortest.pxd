from libc.stdint cimport uint32_t

from wgsdb.query.core.search cimport Search
from wgsdb.storage.containers.vector cimport Vector


cdef struct Meeting:
    # The best path so far: its cost, and a node that both searches have reached along it.
    double cost
    uint32_t node


cdef int meet(Search forward, Search backward, Meeting* best) except -1 nogil
cdef int trace_meeting(
    Search forward, Search backward, uint32_t node, Vector nodes, Vector edges
) except -1 nogil
