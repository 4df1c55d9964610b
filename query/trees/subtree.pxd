cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.heap cimport Heap
from wgsdb.query.core.workspace cimport Workspace, is_marked
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_get
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.view cimport Graph

cdef enum:
    SEVERAL = 0x7FFFFFFF


cdef struct Member:
    uint32_t node
    uint32_t group
    uint32_t next  # The same node's next membership, or NONE.


@cython.final
cdef class Groups:
    # Group g's memberships are members[starts[g]:starts[g + 1]].
    cdef readonly uint32_t count
    cdef Member* members
    cdef uint32_t* starts
    cdef IntMap first
    cdef Vector member_store, start_store


cdef inline uint32_t first_membership(Groups groups, uint32_t node) noexcept nogil:
    """An index into `members`, or NONE if the node is in no group."""
    return map_get(groups.first, node)


cdef struct Vertex:
    uint32_t node  # NONE once removed.
    uint32_t first  # Its first half-edge, or NONE.
    uint32_t degree
    uint32_t serves  # The group that it was chosen to stand for, or SEVERAL, or NONE.
    uint64_t visit  # Compared with numbers drawn from `Subtree.visits`.
    double cost


cdef struct Half:
    # Halves h and h ^ 1 are the two directions of one edge.
    uint32_t to
    uint32_t next
    uint32_t edge  # NONE once removed.
    uint32_t note  # Starts as 0, and is the user's.
    double cost  # Without any node's cost.


cdef struct LoosePath:
    # Its two fixed vertices, and the cost of its edges and of the nodes between them.
    uint32_t first
    uint32_t last
    double cost


@cython.final
cdef class Subtree:
    cdef readonly Graph graph
    cdef readonly Groups groups
    # Removed entries stay in both arrays until `clear`. Adding one may move the array.
    cdef Vertex* vertices
    cdef Half* halves
    cdef Vector vertex_store, half_store, offers, order, spare, servers
    cdef Workspace places
    cdef Heap leaves
    cdef uint32_t size  # How many vertices are not removed.
    cdef uint64_t visits

    # To make a tree: `clear`, add nodes and offer edges, then `build`.
    cdef void clear(self) noexcept nogil
    cdef uint32_t add_node(self, uint32_t node) except? 0xFFFFFFFEu nogil
    cdef int offer(self, uint32_t node, uint32_t other, uint32_t edge) except -1 nogil
    cdef int build(self) except -1 nogil
    # To read it.
    cdef double cost(self) except -1 nogil
    cdef int loose_path(self, uint32_t half, LoosePath* path, Vector halves) except -1 nogil
    # To change it. Keeping it a tree is the caller's job.
    cdef uint32_t link(self, uint32_t a, uint32_t b, uint32_t edge) except? 0xFFFFFFFEu nogil
    cdef void unlink(self, uint32_t half) noexcept nogil
    cdef void remove(self, uint32_t vertex) noexcept nogil
    cdef void cut_out(self, Vector halves) noexcept nogil
    cdef int add_path(self, Vector nodes, Vector edges) except -1 nogil
    cdef int prune(self) except -1 nogil


cdef inline uint32_t vertex_of(Subtree tree, uint32_t node) noexcept nogil:
    """The node's place in `vertices`, or NONE if it is not in the tree."""
    return tree.places.labels[node].origin if is_marked(tree.places, node) else NONE


cdef inline bint is_fixed(Subtree tree, uint32_t vertex) noexcept nogil:
    """Whether loose paths end here: at a terminal or a fork."""
    return tree.vertices[vertex].degree != 2 or tree.vertices[vertex].serves != NONE
