"""The baseline of Cao, Candan and Sapino's experiments: try every set of edges.

Cost: O(m 2^m) for the m edges in view, of which there may be at most `MOST_EDGES`.
"""

from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.budget cimport Budget, budget_of, spend
from wgsdb.storage.containers.union_find cimport make_sets, unite
from wgsdb.storage.containers.vector cimport Vector, push_u32, push_u64, u32_list
from wgsdb.storage.graph.view cimport Cursor, Graph

from wgsdb.query.core.budget import TooLarge

cdef enum:
    MOST_EDGES = 30
    # So many sets are tried for each batch.
    BATCH_BITS = 14


cdef struct SmallGraph:
    # Nodes are numbered afresh, and a set of them or of edges is a mask.
    uint32_t tails[MOST_EDGES]
    uint32_t heads[MOST_EDGES]
    uint32_t edge_count, node_count
    bint directed
    const uint64_t* groups
    Py_ssize_t group_count


def every_tree(Graph graph, groups, dict stats):
    """Batches of the `(nodes, edges)` of each tree with an edge that holds a node of each group.

    No leaf is spare. In a directed view, the trees are the paths from the first group.
    """
    cdef Budget budget = budget_of(graph.reader)
    cdef Vector masks = Vector(8), found = Vector(4)
    cdef SmallGraph small
    cdef Cursor arc
    cdef uint32_t edge, chosen, start, stop = 0
    cdef dict numbers = {}
    cdef list edges = []
    for edge in range(graph.edge_rows):
        if graph.read_arc(edge, &arc) and arc.owner != arc.node:
            if len(edges) == MOST_EDGES:
                raise TooLarge(f"method 'exhaustive' takes graphs of at most {MOST_EDGES} edges")
            small.tails[len(edges)] = numbers.setdefault(arc.owner, len(numbers))
            small.heads[len(edges)] = numbers.setdefault(arc.node, len(numbers))
            edges.append(edge)
    for group in groups:
        mask = sum([1 << numbers[node] for node in numbers.keys() & group])
        push_u64(masks, mask)
    small.edge_count, small.node_count, small.directed = len(edges), len(numbers), graph.directed
    small.groups, small.group_count = <uint64_t*>masks.data, masks.size
    nodes = list(numbers)
    while stop < 1u << small.edge_count:
        start, stop = stop, min(stop + (1u << BATCH_BITS), 1u << small.edge_count)
        found.size = 0
        with nogil:
            for chosen in range(start, stop):
                spend(budget, small.edge_count)
                if is_answer(&small, chosen):
                    push_u32(found, chosen)
        stats["edge_sets"], stats["trees"] = stop, stats.get("trees", 0) + found.size
        batch = []
        for chosen in u32_list(found):
            places = [edge for edge in range(small.edge_count) if chosen >> edge & 1]
            ends = {small.tails[edge] for edge in places} | {small.heads[edge] for edge in places}
            batch.append(([nodes[i] for i in sorted(ends)], [edges[i] for i in places]))
        yield batch


cdef bint is_answer(const SmallGraph* graph, uint32_t chosen) noexcept nogil:
    cdef uint32_t sets[2 * MOST_EDGES]
    cdef uint64_t tail, head, ends, served, nodes = 0, inner = 0, entered = 0, needed = 0
    cdef uint32_t edge
    cdef Py_ssize_t i
    cdef int pieces = 0
    make_sets(sets, graph.node_count)
    for edge in range(graph.edge_count):
        if chosen >> edge & 1:
            tail, head = 1ULL << graph.tails[edge], 1ULL << graph.heads[edge]
            if not unite(sets, graph.tails[edge], graph.heads[edge]):
                return False
            if graph.directed and head & (entered | graph.groups[0]):
                return False
            pieces += (not nodes & tail) + (not nodes & head) - 1
            ends, entered = tail | head, entered | head
            inner, nodes = inner | (nodes & ends), nodes | ends
    for i in range(graph.group_count):
        served = nodes & graph.groups[i]
        if not served:
            return False
        if not served & (served - 1):
            needed |= served
    return pieces == 1 and not nodes & ~inner & ~needed
