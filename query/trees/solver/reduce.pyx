"""Reductions: making an instance smaller while a cheapest tree stays in it.

The tests are those of Duin and Volgenant, "Reduction Tests for the Steiner Problem in Graphs",
in the fast forms of Polzin and Vahdati Daneshmand, "Improved Algorithms for the Steiner Problem
in Networks": by degree, by special distance, nearest vertex and short link.

Cost: O(m log m) a round. Rounds go on while they shrink the instance by a good share.
Invariant: the tests by distance are strict. What they find holds for every cheapest tree, so all
of it can be applied at once.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.memory_graph cimport MemoryEdge, degree
from wgsdb.query.core.spread cimport PathLabel, Spread, add_source
from wgsdb.query.core.tolerance cimport above
from wgsdb.query.trees.solver.draft cimport Draft
from wgsdb.query.trees.solver.instance cimport TERMINAL, Instance
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.sorting cimport Entry, float_key, sort_entries
from wgsdb.storage.containers.union_find cimport find_root, make_sets, unite
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s

from wgsdb.query.trees.solver import tuning

cdef double SHRINK = tuning.REDUCTION_SHRINK


cdef struct Exits:
    # The cheapest of some edges, and the costs of that and of the next.
    uint32_t edge
    double least
    double second


def reduced(Instance instance):
    cdef uint32_t before = NONE
    instance = by_degree(instance)
    while instance.terminal_count > 1 and instance.edge_count < SHRINK * before:
        before = instance.edge_count
        instance = by_degree(by_distance(instance))
    return instance


cpdef Instance by_degree(Instance instance):
    """Drop spare leaves, contract the edges of terminal leaves, and splice out nodes on paths."""
    cdef Draft draft = Draft(instance, True)
    cdef uint32_t* degrees = <uint32_t*>draft.array(4, instance.node_count)
    cdef uint32_t* spliced = <uint32_t*>draft.array(4, instance.edge_count)
    cdef uint32_t node, terminals = instance.terminal_count
    cdef Vector stack = Vector(4)
    with nogil:
        make_sets(spliced, instance.edge_count)
        for node in range(instance.node_count):
            degrees[node] = degree(instance, node)
            if degrees[node] <= 2:
                push_u32(stack, node)
        while stack.size:
            stack.size -= 1
            simplify(draft, u32s(stack)[stack.size], degrees, spliced, &terminals, stack)
    return draft.finish()


cdef int simplify(
    Draft draft,
    uint32_t node,
    uint32_t* degrees,
    uint32_t* spliced,
    uint32_t* terminals,
    Vector stack,
) except -1 nogil:
    """Apply the degree tests to `node`. `spliced` leads from an edge to what it is now part of."""
    cdef bint terminal = draft.roles[node] & TERMINAL
    cdef uint32_t at, edge = NONE, other = NONE, far
    if not 1 <= degrees[node] <= (1u if terminal else 2u) or (terminal and terminals[0] == 1):
        return 0
    for at in range(draft.parent.first[node], draft.parent.first[node + 1]):
        if draft.alive[find_root(spliced, draft.parent.arcs[at].edge)]:
            edge, other = find_root(spliced, draft.parent.arcs[at].edge), edge
    degrees[node] = 0
    cdef MemoryEdge* ends = &draft.edges[edge]
    if other != NONE:
        draft.splice(edge, other, node)
        spliced[other] = edge
        if ends.a != ends.b:
            return 0
        far = ends.a
        degrees[far] -= 1
    else:
        far = ends.a ^ ends.b ^ node
        if terminal:
            terminals[0] -= draft.roles[far] & TERMINAL
            ends.a, ends.b = node, far  # The merged node keeps the number of `far`.
            draft.contract(edge)
    draft.alive[edge] = False
    degrees[far] -= 1
    return push_u32(stack, far)


cdef Instance by_distance(Instance instance):
    cdef Draft draft = Draft(instance, True)
    cdef Spread cells = Spread(instance)
    cdef Vector boundary = Vector(sizeof(Entry)), candidates = Vector(sizeof(Entry))
    cdef uint32_t* sets = <uint32_t*>draft.array(4, instance.node_count)
    cdef Exits* exits = <Exits*>draft.array(2 * sizeof(Exits), instance.node_count)
    cdef uint32_t i
    with nogil:
        for i in range(instance.terminal_count):
            add_source(cells, instance.terminals[i])
        cells.run(INFINITY)
        sort_edges(instance, cells.labels, boundary, candidates)
        drop_long_edges(draft, cells.labels, boundary, candidates, sets)
        contract_short_edges(draft, cells.labels, boundary, exits)
    return draft.finish(False)


cdef int sort_edges(
    Instance instance, PathLabel* labels, Vector boundary, Vector candidates
) except -1 nogil:
    """Sort the ways between cells, and the edges longer than their ends' ways to a terminal."""
    cdef uint32_t edge
    cdef MemoryEdge ends
    cdef double a, b, way
    for edge in range(instance.edge_count):
        ends = instance.edges[edge]
        a, b = labels[ends.a].distance, labels[ends.b].distance
        if labels[ends.a].base != labels[ends.b].base:
            way = above(a + ends.cost + b, instance.integral)
            (<Entry*>push(boundary))[0] = Entry(float_key(way), edge)
        if above(max(a, b), instance.integral) < ends.cost:
            (<Entry*>push(candidates))[0] = Entry(float_key(ends.cost), edge)
    spend(instance.budget, instance.edge_count + 8 * (boundary.size + candidates.size))
    sort_entries(<Entry*>boundary.data, boundary.size)
    return sort_entries(<Entry*>candidates.data, candidates.size)


cdef void drop_long_edges(
    Draft draft, PathLabel* labels, Vector boundary, Vector candidates, uint32_t* sets
) noexcept nogil:
    """Drop an edge if its ends are joined by shorter hops from terminal to terminal."""
    cdef Entry* hops = <Entry*>boundary.data
    cdef Entry candidate
    cdef Py_ssize_t i, joined = 0
    cdef MemoryEdge ends
    make_sets(sets, draft.parent.node_count)
    for i in range(candidates.size):
        candidate = (<Entry*>candidates.data)[i]
        while joined < boundary.size and hops[joined].key < candidate.key:
            ends = draft.edges[hops[joined].item]
            unite(sets, labels[ends.a].base, labels[ends.b].base)
            joined += 1
        ends = draft.edges[candidate.item]
        if find_root(sets, labels[ends.a].base) == find_root(sets, labels[ends.b].base):
            draft.alive[candidate.item] = False


cdef int contract_short_edges(
    Draft draft, PathLabel* labels, Vector boundary, Exits* exits
) except -1 nogil:
    """Contract the cheapest edge out of a terminal, or out of its cell, if the next cheapest
    costs more than the whole way to the nearest other terminal."""
    cdef Py_ssize_t i
    cdef uint32_t node, edge, at
    cdef int side
    cdef MemoryEdge ends
    cdef Exits own
    cdef double way
    cdef Exits* nearest = exits + draft.parent.node_count
    for i in range(draft.parent.terminal_count):
        node = draft.parent.terminals[i]
        exits[node] = nearest[node] = Exits(NONE, INFINITY, INFINITY)
    for i in range(boundary.size):
        edge = (<Entry*>boundary.data)[i].item
        ends = draft.edges[edge]
        way = labels[ends.a].distance + ends.cost + labels[ends.b].distance
        for side in range(2):
            node = labels[ends.b if side else ends.a].base
            note(&exits[node], edge, ends.cost)
            note(&nearest[node], edge, way)
    for i in range(draft.parent.terminal_count):
        node = draft.parent.terminals[i]
        own = Exits(NONE, INFINITY, INFINITY)
        for at in range(draft.parent.first[node], draft.parent.first[node + 1]):
            edge = draft.parent.arcs[at].edge
            note(&own, edge, draft.edges[edge].cost)
        way = above(nearest[node].least, draft.parent.integral)
        if way < own.second:
            draft.contract(own.edge)
        if way < exits[node].second:
            draft.contract(exits[node].edge)
    return 0


cdef inline void note(Exits* exits, uint32_t edge, double cost) noexcept nogil:
    if cost < exits.least:
        exits[0] = Exits(edge, cost, exits.least)
    elif cost < exits.second:
        exits.second = cost
