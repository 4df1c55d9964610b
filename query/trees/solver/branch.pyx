"""The instance of the trees that hold some edges and avoid others.

The edges held are a subtree, which is contracted into the root. A leaf of it that no terminal
needs stays as a tip, from which the tree has to lead on.

Cost: O(n + m).
"""

from libc.stdint cimport uint32_t

from wgsdb.query.core.memory_graph cimport MemoryArc, MemoryEdge
from wgsdb.query.trees.solver.draft cimport Draft
from wgsdb.query.trees.solver.instance cimport GROUP, ROOT, TERMINAL, TIP, Instance
from wgsdb.storage.containers.union_find cimport find_root


def restricted(Instance instance, start, list held, list banned_edges, list banned_nodes):
    """`start` is a node of the subtree, or None if nothing is held."""
    cdef Draft draft = Draft(instance, True)
    cdef uint32_t edge, node
    for edge in banned_edges:
        draft.alive[edge] = False
    for node in banned_nodes:
        isolate(draft, node)
    if start is not None:
        hold(draft, start, held)
    return draft.finish()


cdef int hold(Draft draft, uint32_t start, list held) except -1:
    cdef Instance instance = draft.parent
    # For a node of the subtree, one more than its degree there; for a group, its members there.
    cdef uint32_t* counts = <uint32_t*>draft.array(4, instance.node_count)
    cdef uint32_t edge, node, tip
    cdef MemoryEdge ends
    cdef list nodes = [start]
    counts[start] = 1
    for edge in held:
        for node in (instance.edges[edge].a, instance.edges[edge].b):
            if not counts[node]:
                nodes.append(node)
            counts[node] = max(counts[node], 1) + 1
    for node in nodes:
        enter(draft, node, counts)
    for edge in held:
        ends = instance.edges[edge]
        tip = ends.b if is_spare(instance, ends.b, counts) else ends.a
        if is_spare(instance, tip, counts):
            draft.roles[tip], draft.alive[edge], draft.edges[edge].cost = TIP, True, 0
            draft.offset += ends.cost
            start = ends.a ^ ends.b ^ tip
        else:
            draft.contract(edge)
            start = tip
    node = find_root(draft.sets, start)
    if not draft.roles[node] & TERMINAL:
        draft.offset += instance.node_costs[node]
    draft.roles[node] = TERMINAL | ROOT
    return 0


cdef void enter(Draft draft, uint32_t node, uint32_t* counts) noexcept:
    """Drop the groups that a node of the subtree serves, and its edges to the other nodes."""
    cdef uint32_t at
    cdef MemoryArc arc
    for at in range(draft.parent.first[node], draft.parent.first[node + 1]):
        arc = draft.parent.arcs[at]
        if draft.parent.roles[arc.node] & GROUP:
            if not counts[arc.node]:
                isolate(draft, arc.node)
                draft.roles[arc.node] = 0
                draft.offset += draft.parent.big_m
            counts[arc.node] += 1
        elif counts[arc.node]:
            draft.alive[arc.edge] = False


cdef bint is_spare(Instance instance, uint32_t node, uint32_t* counts) noexcept:
    """Whether it is a leaf of the subtree, and not the only one there to serve a terminal."""
    cdef uint32_t at, other
    if counts[node] != 2 or instance.roles[node] & TERMINAL:
        return False
    for at in range(instance.first[node], instance.first[node + 1]):
        other = instance.arcs[at].node
        if instance.roles[other] & GROUP and counts[other] == 1:
            return False
    return True


cdef void isolate(Draft draft, uint32_t node) noexcept:
    cdef uint32_t at
    for at in range(draft.parent.first[node], draft.parent.first[node + 1]):
        draft.alive[draft.parent.arcs[at].edge] = False
