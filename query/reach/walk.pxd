from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport Workspace
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.view cimport Graph


cdef int depth_first(
    Graph graph, Workspace seen, Vector stack, uint32_t start, uint32_t goal, Vector finished
) except -1 nogil
