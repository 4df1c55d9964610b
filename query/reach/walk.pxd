from libc.stdint cimport uint32_t

from wgsdb.query.workspace cimport Workspace
from wgsdb.storage.graph cimport Graph
from wgsdb.storage.vector cimport Vector


cdef int depth_first(
    Graph graph, Workspace seen, Vector stack, uint32_t start, uint32_t goal, Vector finished
) except -1 nogil
