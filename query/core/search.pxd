cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push, heap_top
from wgsdb.query.core.workspace cimport Label, Link, Workspace, is_done, is_marked, mark_done
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.graph.view cimport Cursor, Direction, Graph

cdef enum:
    BATCH = 32


@cython.final
cdef class Search:
    cdef readonly Graph graph
    cdef Direction direction
    cdef Workspace space
    cdef Heap heap
    cdef bint linked
    # Whether a label's origin is the edge that led to it, from which `trace` can work too.
    cdef bint by_edge
    # Of a search in batches: the nodes that this batch may yet take, and the arcs read again.
    cdef bint batched
    cdef Py_ssize_t quota
    cdef uint64_t first_arc, wasted
    # The fringe is announced again once the reader has fetched this many cold pages.
    cdef uint64_t announce_at
    # Nodes farther than this are not reached.
    cdef public double limit
    # The node settled last, its distance, and the tag of the source that it was reached from.
    cdef readonly uint32_t node
    cdef readonly double distance
    cdef readonly uint32_t origin

    cdef void reset(self) noexcept nogil
    cdef int add_source(self, uint32_t node, double distance, uint32_t origin) except -1 nogil
    cdef void allow_batches(self) noexcept nogil
    cdef void announce_fringe(self) noexcept nogil
    cdef void look_ahead(self) noexcept nogil
    cdef int open_batch(self, Cursor* cursors) except -1 nogil
    cdef int expand_all(self, Vector settled, Py_ssize_t most) except -1 nogil
    cdef int expand(self) except -1 nogil
    cdef int step(self) except -1 nogil
    cdef int trace(self, uint32_t node, Vector nodes, Vector edges) except -1 nogil


cdef inline double distance_to(Search search, uint32_t node) noexcept nogil:
    """The best distance so far, which is final once the node is settled; else infinity."""
    return search.space.labels[node].distance if is_marked(search.space, node) else INFINITY


cdef inline bint is_settled(Search search, uint32_t node) noexcept nogil:
    return is_done(search.space, node)


cdef inline int relax(
    Search search, uint32_t node, double distance, Link link, double estimate
) except -1 nogil:
    """Offer `node` a distance from the current origin. Returns 1 if it was an improvement.

    `estimate` is 0, or for A* a lower bound on the distance that remains.
    """
    cdef Label* label = &search.space.labels[node]
    if label.stamp >= search.space.stamp and label.distance <= distance:
        return 0
    if distance + estimate > search.limit:
        return 0
    if label.stamp > search.space.stamp and search.batched:
        search.wasted += search.graph.degree(node, search.direction)
    label[0] = Label(distance, search.space.stamp, link.edge if search.by_edge else search.origin)
    if search.linked:
        search.space.links[node] = link
    heap_push(search.heap, distance + estimate, node)
    return 1


cdef inline double frontier(Search search) noexcept nogil:
    """The key of the next node to settle, or infinity if there is none.

    In a batch it is a lower bound. Every node that is truly nearer has been settled for good.
    """
    while search.heap.size and is_done(search.space, heap_top(search.heap)):
        heap_pop(search.heap)
    return search.heap.least if search.heap.unsorted and search.heap.size else heap_min(search.heap)


cdef inline bint settle(Search search) noexcept nogil:
    """Take the nearest unsettled node, without reading its arcs. False if there is none."""
    frontier(search)
    if not search.heap.size:
        return False
    if search.graph.reader.cold_pages >= search.announce_at:
        search.announce_fringe()
    search.node = heap_pop(search.heap)
    search.distance = search.space.labels[search.node].distance
    search.origin = search.space.labels[search.node].origin
    mark_done(search.space, search.node)
    if search.heap.fresh:
        search.look_ahead()
    return True
