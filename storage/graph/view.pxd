cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.graph.columns cimport Column, read_key, read_number
from wgsdb.storage.containers.intmap cimport prefetch
from wgsdb.storage.file.pages cimport Reader, peek_at, tick
from wgsdb.storage.graph.ragged cimport Ragged, Run, next_run, open_list, open_slot
from wgsdb.storage.graph.tables cimport Ends, Tables, node_exists
from wgsdb.storage.containers.vector cimport Vector

cdef enum Direction:
    FORWARD = 0
    BACKWARD = 1


cdef struct Arc:
    double weight  # Infinite if the edge has none, so that it sorts last.
    uint32_t node
    uint32_t edge


cdef struct Cursor:
    # The current arc: the node it leads to, its edge, and the cost of taking it.
    uint32_t node
    uint32_t edge
    double cost
    double other  # In a view of intervals, the end that is not the view's `weight`.
    # The rest is the cursor's own.
    Run run
    uint32_t owner
    bint incoming, then_incoming
    double owner_cost


@cython.final
cdef class Graph:
    cdef readonly Reader reader
    cdef readonly Tables tables
    cdef readonly object filter
    cdef readonly str weight
    cdef readonly uint32_t node_rows, edge_rows
    # Whether this view follows direction; whether costs are whole; whether one may be negative.
    cdef readonly bint directed, integral, may_be_negative
    cdef readonly double edge_share, node_share
    cdef Ragged outgoing, incoming
    cdef bint two_lists, plain
    cdef double lightest, heaviest
    cdef int64_t low, high
    cdef Column weights, edge_range, node_range, kinds, edge_costs, node_costs
    cdef Vector allowed_kinds
    cdef Column other_ends
    cdef double other_share
    cdef bint other_is_low

    cdef int choose_costs(self) except -1
    cdef int choose_range(self) except -1
    cdef int seek(self, Cursor* cursor, Py_ssize_t length) except -1 nogil
    cdef int admit(self, Cursor* cursor) except -1 nogil
    cdef int add_other_end(self, Cursor* cursor, double value) except -1 nogil
    cdef int read_edge(self, uint32_t edge, Ends* ends, double* cost) except -1 nogil
    cdef Py_ssize_t degree(self, uint32_t node, Direction direction) except -1 nogil


cdef inline int admits_node(Graph graph, uint32_t node) except -1 nogil:
    """Whether a node exists and passes the filter. The cursor checks only the nodes it reaches."""
    cdef int64_t key
    if graph.node_range is not None:
        read_key(graph.node_range, node, &key)
        if not graph.low <= key <= graph.high:
            return 0
    return node_exists(graph.tables, node)


cdef inline int node_cost(Graph graph, uint32_t node, double* cost) except -1 nogil:
    """A node's cost times `node_share`. An arc's cost includes half of this for each end."""
    cost[0] = 0
    if graph.node_costs is not None:
        read_number(graph.node_costs, node, cost)
        cost[0] *= graph.node_share
    return 0


cdef inline int open_side(Graph graph, Cursor* cursor) except -1 nogil:
    cdef Py_ssize_t length
    if cursor.incoming:
        length = open_list(graph.incoming, cursor.owner, &cursor.run)
    else:
        length = open_list(graph.outgoing, cursor.owner, &cursor.run)
    tick(graph.reader, length + 1)
    return 0 if graph.plain else graph.seek(cursor, length)


cdef inline int open_arcs(
    Graph graph, Cursor* cursor, uint32_t node, Direction direction
) except -1 nogil:
    """Point `cursor` before the arcs of `node`. Raises on a timeout or Ctrl-C."""
    graph.reader.nodes += 1
    cursor.owner = node
    cursor.incoming = graph.directed and direction == BACKWARD
    cursor.then_incoming = graph.two_lists
    return open_side(graph, cursor)


cdef inline int next_page(Graph graph, Cursor* cursor) except -1 nogil:
    if cursor.run.left == 0 and cursor.then_incoming:
        cursor.incoming, cursor.then_incoming = True, False
        open_side(graph, cursor)
    if cursor.incoming:
        return next_run(graph.incoming, &cursor.run)
    return next_run(graph.outgoing, &cursor.run)


cdef inline int next_arc(Graph graph, Cursor* cursor) except -1 nogil:
    """Move to the next arc that passes the filter, or return 0 after the last.

    A view that ignores a directed graph's direction gives each loop twice.
    """
    cdef const Arc* arc
    while cursor.run.at != cursor.run.stop or next_page(graph, cursor):
        arc = <const Arc*>cursor.run.at
        cursor.run.at += sizeof(Arc)
        graph.reader.edges += 1
        if arc.weight > graph.heaviest:
            cursor.run.stop, cursor.run.left = cursor.run.at, 0
            continue
        if arc.node >= graph.node_rows:
            graph.outgoing.items.damaged("an arc leads to no node")
        cursor.node, cursor.edge, cursor.cost = arc.node, arc.edge, arc.weight
        if graph.plain or graph.admit(cursor):
            return 1
    return 0


cdef inline void prefetch_slot(Graph graph, uint32_t node) noexcept nogil:
    """Start bringing a node's slot into the processor's cache. Reads no page."""
    prefetch(peek_at(graph.outgoing.slots, 8 * <uint64_t>node))


cdef inline void prefetch_arcs(Graph graph, uint32_t node) noexcept nogil:
    """Likewise its first arcs, if it is soon to be expanded."""
    cdef const uint64_t* slot = <const uint64_t*>peek_at(graph.outgoing.slots, 8 * <uint64_t>node)
    cdef Run run
    if slot != NULL:
        open_slot(graph.outgoing, slot[0], &run)
        prefetch(peek_at(graph.outgoing.items, run.offset))
        prefetch(peek_at(graph.outgoing.items, run.offset + run.left - 1))
