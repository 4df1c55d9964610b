"""A cheapest tree from one search per subset of the terminals, for few that lie far apart.

This is the method of Erickson, Monma and Veinott, "Send-and-Split Method for Minimum-Concave-Cost
Network Flows". A subset's search starts from the joins of its parts' trees, and ends at the first
terminal outside it: a dearer tree for the subset could be swapped for the one that leads there.
On roads and meshes, where dual ascent is slow and leaves a wide gap, this beats `subsets`.

Cost: O(3^t n + 2^t m log m) time and 2^t n spots, for t + 1 terminals. No node may have a cost.
"""

from libc.stdint cimport uint32_t

from wgsdb.query.core.heap cimport heap_push
from wgsdb.query.trees.solver.instance cimport Instance, Solution, across, spend
from wgsdb.query.trees.solver.spread cimport Spot, Spread, add_source, expand, nearest
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push_u32


def table_bytes(Instance instance):
    return instance.node_count * sizeof(Spot) * 2.0 ** (instance.terminal_count - 1)


def cheapest_by_tables(Instance instance, double limit):
    """A cheapest tree, or None if it costs more than `limit`. The last terminal is the root."""
    cdef uint32_t subset, i, count = instance.terminal_count
    cdef uint32_t everything = (1 << count - 1) - 1, root = instance.terminals[count - 1]
    cdef Vector table_store = Vector(sizeof(Spot*), everything + 1)
    cdef Vector bits = Vector(1, instance.node_count)
    cdef Spot** tables = <Spot**>table_store.data
    cdef Spread spread
    cdef list spreads = []
    assert 1 < count <= 8
    for i in range(count):
        bits.data[instance.terminals[i]] = 1 << i
    limit -= instance.offset
    for subset in range(1, everything + 1):
        spread = Spread(instance)
        spreads.append(spread)
        tables[subset] = spread.spots
        with nogil:
            start(spread, tables, subset, limit)
            search(spread, <unsigned char*>bits.data, subset, limit)
    if tables[everything][root].distance > limit:
        return None
    return trace(instance, tables, everything, root)


cdef int start(Spread spread, Spot** tables, uint32_t subset, double limit) except -1 nogil:
    """Queue the best join at each node, whose `base` is one of its parts; or the one terminal."""
    cdef uint32_t node, i, others = subset & (subset - 1), part = others
    cdef double cost
    for i in range(spread.instance.terminal_count):
        if subset == 1u << i:
            return add_source(spread, spread.instance.terminals[i])
    while part:
        spend(spread.instance.effort, spread.instance.node_count // 4)
        for node in range(spread.instance.node_count):
            cost = tables[part][node].distance + tables[subset ^ part][node].distance
            if cost < spread.spots[node].distance:
                spread.spots[node] = Spot(cost, NONE, part)
        part = (part - 1) & others
    for node in range(spread.instance.node_count):
        if spread.spots[node].distance <= limit:
            heap_push(spread.heap, spread.spots[node].distance, node)
    return 0


cdef int search(Spread spread, unsigned char* bits, uint32_t subset, double limit) except -1 nogil:
    cdef uint32_t node = nearest(spread)
    while node != NONE and spread.spots[node].distance <= limit:
        if bits[node] & ~subset:
            limit = min(limit, spread.spots[node].distance * (1 + 1e-12))
        expand(spread, node, limit)
        node = nearest(spread)
    return 0


cdef Solution trace(Instance instance, Spot** tables, uint32_t subset, uint32_t node):
    """Branches may overlap where that costs nothing."""
    cdef Solution tree = Solution(instance, instance.offset + tables[subset][node].distance)
    cdef list stack = [(subset, node)]
    cdef set edges = set()
    cdef Spot spot
    while stack:
        subset, node = stack.pop()
        spot = tables[subset][node]
        if spot.edge != NONE:
            edges.add(spot.edge)
            stack.append((subset, across(instance, spot.edge, node)))
        elif subset & (subset - 1):
            stack += [(spot.base, node), (subset ^ spot.base, node)]
    for edge in sorted(edges):
        push_u32(tree.edges, edge)
    return tree
