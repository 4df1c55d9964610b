cimport cython
from libc.stdint cimport uint8_t, uint32_t

from wgsdb.query.trees.solver.instance cimport Instance, Solution
from wgsdb.storage.containers.vector cimport Vector, push_u32


cdef struct TreeNode:
    uint32_t parent  # NONE at the root.
    uint32_t edge  # The edge to the parent.
    uint32_t children
    # A subtree's nodes are numbered from its root's `enter` to `enter + size - 1`.
    uint32_t enter
    uint32_t size
    uint32_t scratch


@cython.final
cdef class RootedTree:
    cdef readonly Instance instance
    cdef readonly double cost
    # The tree's nodes, parents before children once it is spanned.
    cdef Vector nodes
    cdef uint8_t* inside
    cdef TreeNode* at
    cdef Vector inside_store, node_store, set_store, entries, peeled

    cdef void clear(self) noexcept nogil
    cdef int span(self) except -1 nogil
    cpdef Solution solution(self)


cdef inline int enlist(RootedTree tree, uint32_t node) except -1 nogil:
    """Add a node for the next `span`. To take one out, clear its flag in `inside`."""
    if not tree.inside[node]:
        tree.inside[node] = True
        push_u32(tree.nodes, node)
    return 0


cdef inline bint is_over(RootedTree tree, uint32_t top, uint32_t node) noexcept nogil:
    """Whether `node` is in the subtree of `top`."""
    return tree.at[node].enter - tree.at[top].enter < tree.at[top].size
