cimport cython
from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport Workspace
from wgsdb.query.trees.subtree cimport Groups, Subtree
from wgsdb.storage.containers.intmap cimport IntMap
from wgsdb.storage.containers.union_find cimport find_root
from wgsdb.storage.containers.vector cimport Vector, u32s


cdef struct VoronoiCell:
    uint32_t next  # The cells of a set form a ring.
    # For a set's root: how many cells it has, and how many groups it holds.
    uint32_t size
    uint32_t held


@cython.final
cdef class VoronoiCells:
    cdef Subtree tree
    cdef Groups groups
    cdef Workspace space
    cdef IntMap holds  # Has the key (root, group) if that set holds that group.
    cdef Vector parents, store
    cdef VoronoiCell* cells
    cdef Py_ssize_t set_count

    cdef int start(self) except -1 nogil
    cdef int join(self, uint32_t node, uint32_t other, uint32_t edge) except -1 nogil


cdef inline uint32_t set_of(VoronoiCells cells, uint32_t node) noexcept nogil:
    """The root of the set that a reached node belongs to."""
    return find_root(u32s(cells.parents), cells.space.labels[node].origin)
