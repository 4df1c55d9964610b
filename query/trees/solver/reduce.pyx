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

from wgsdb.query.trees.solver.draft cimport Draft
from wgsdb.query.trees.solver.instance cimport TERMINAL, Instance, Wire, degree, spend
from wgsdb.query.trees.solver.spread cimport Spot, Spread, add_source
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.sorting cimport Entry, float_key, sort_entries
from wgsdb.storage.containers.union_find cimport find_root, make_sets
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s


cdef struct Exits:
    # The cheapest of some edges, and the costs of that and of the next.
    uint32_t edge
    double least
    double second


def reduced(Instance instance):
    cdef uint32_t before = NONE
    instance = by_degree(instance)
    while instance.terminal_count > 1 and instance.edge_count < 0.9 * before:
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
    cdef Wire* wire = &draft.wires[edge]
    if other != NONE:
        draft.splice(edge, other, node)
        spliced[other] = edge
        if wire.a != wire.b:
            return 0
        far = wire.a
        degrees[far] -= 1
    else:
        far = wire.a ^ wire.b ^ node
        if terminal:
            terminals[0] -= draft.roles[far] & TERMINAL
            wire.a, wire.b = node, far  # The merged node keeps the number of `far`.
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
    # Sums of floats are trusted only if they differ by more than their rounding.
    cdef double margin = 1 if instance.integral else 1 + 1e-12
    with nogil:
        for i in range(instance.terminal_count):
            add_source(cells, instance.terminals[i])
        cells.run(INFINITY)
        sort_edges(instance, cells.spots, boundary, candidates, margin)
        drop_long_edges(draft, cells.spots, boundary, candidates, sets)
        contract_short_edges(draft, cells.spots, boundary, exits, margin)
    return draft.finish(False)


cdef int sort_edges(
    Instance instance, Spot* spots, Vector boundary, Vector candidates, double margin
) except -1 nogil:
    """Sort the ways between cells, and the edges longer than their ends' ways to a terminal."""
    cdef uint32_t edge
    cdef Wire wire
    cdef double a, b
    for edge in range(instance.edge_count):
        wire = instance.wires[edge]
        a, b = spots[wire.a].distance, spots[wire.b].distance
        if spots[wire.a].base != spots[wire.b].base:
            (<Entry*>push(boundary))[0] = Entry(float_key((a + wire.cost + b) * margin), edge)
        if max(a, b) * margin < wire.cost:
            (<Entry*>push(candidates))[0] = Entry(float_key(wire.cost), edge)
    spend(instance.effort, instance.edge_count + 8 * (boundary.size + candidates.size))
    sort_entries(<Entry*>boundary.data, boundary.size)
    return sort_entries(<Entry*>candidates.data, candidates.size)


cdef void drop_long_edges(
    Draft draft, Spot* spots, Vector boundary, Vector candidates, uint32_t* sets
) noexcept nogil:
    """Drop an edge if its ends are joined by shorter hops from terminal to terminal."""
    cdef Entry* hops = <Entry*>boundary.data
    cdef Entry candidate
    cdef Py_ssize_t i, joined = 0
    cdef Wire wire
    cdef uint32_t a
    make_sets(sets, draft.parent.node_count)
    for i in range(candidates.size):
        candidate = (<Entry*>candidates.data)[i]
        while joined < boundary.size and hops[joined].key < candidate.key:
            wire = draft.wires[hops[joined].item]
            a = find_root(sets, spots[wire.a].base)
            sets[a] = find_root(sets, spots[wire.b].base)
            joined += 1
        wire = draft.wires[candidate.item]
        if find_root(sets, spots[wire.a].base) == find_root(sets, spots[wire.b].base):
            draft.alive[candidate.item] = False


cdef int contract_short_edges(
    Draft draft, Spot* spots, Vector boundary, Exits* exits, double margin
) except -1 nogil:
    """Contract the cheapest edge out of a terminal, or out of its cell, if the next cheapest
    costs more than the whole way to the nearest other terminal."""
    cdef Py_ssize_t i
    cdef uint32_t node, edge, at
    cdef int side
    cdef Wire wire
    cdef Exits own
    cdef Exits* nearest = exits + draft.parent.node_count
    for i in range(draft.parent.terminal_count):
        node = draft.parent.terminals[i]
        exits[node] = nearest[node] = Exits(NONE, INFINITY, INFINITY)
    for i in range(boundary.size):
        edge = (<Entry*>boundary.data)[i].item
        wire = draft.wires[edge]
        for side in range(2):
            node = spots[wire.b if side else wire.a].base
            note(&exits[node], edge, wire.cost)
            note(&nearest[node], edge, spots[wire.a].distance + wire.cost + spots[wire.b].distance)
    for i in range(draft.parent.terminal_count):
        node = draft.parent.terminals[i]
        own = Exits(NONE, INFINITY, INFINITY)
        for at in range(draft.parent.first[node], draft.parent.first[node + 1]):
            edge = draft.parent.arcs[at].edge
            note(&own, edge, draft.wires[edge].cost)
        if nearest[node].least * margin < own.second:
            draft.contract(own.edge)
        if nearest[node].least * margin < exits[node].second:
            draft.contract(exits[node].edge)
    return 0


cdef inline void note(Exits* exits, uint32_t edge, double cost) noexcept nogil:
    if cost < exits.least:
        exits[0] = Exits(edge, cost, exits.least)
    elif cost < exits.second:
        exits.second = cost
