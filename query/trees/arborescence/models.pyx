"""The arborescence instances that stand for a region's directed trees and prize-collecting ones.

Cost: O(n + m) of the region.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.memory_graph cimport MemoryEdge
from wgsdb.query.core.search cimport frontier, is_settled
from wgsdb.query.core.tolerance cimport above
from wgsdb.query.trees.arborescence.instance cimport PrizeInstance
from wgsdb.query.trees.solver.neighbourhood cimport Region
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, doubles

from wgsdb.query.trees.solver.instance import EXACT


def directed_instance(Region region, groups, double limit):
    """The trees up to `limit` that lead from the region's one source to each group of nodes.

    An arc pays for the node that it leads to. A group is a node that each member leads to for free.
    """
    cdef PrizeInstance instance = blank(region, region.graph.integral and limit < EXACT)
    cdef Vector prizes = Vector(8, region.node_store.size)
    cdef uint32_t i, node
    cdef MemoryEdge ends
    cdef list wide = []
    for group in groups:
        members = [
            region.search.space.labels[node].origin
            for node in group if is_settled(region.search, node)
        ]
        if len(members) == 1:
            doubles(prizes)[<uint32_t>members[0]] = INFINITY
        else:
            wide.append(members)
    limit, instance.offset = above(limit, instance.integral), region.nodes[0].cost
    with nogil:
        for i in range(region.node_store.size):
            instance.add_prized(i, doubles(prizes)[i], i == 0)
        for i in range(region.edges.size):
            ends = (<MemoryEdge*>region.edges.data)[i]
            ends.cost += region.nodes[ends.b].cost
            if ends.b != 0 and region.nodes[ends.a].depth + ends.cost <= limit:
                instance.add_edge(ends, i)
    for members in wide:
        instance.add_prized(NONE, INFINITY, False)
        for node in members:
            instance.add_edge(MemoryEdge(node, instance.node_count - 1, 0), NONE)
    instance.seal()
    return instance


def prize_instance(Region region, list prizes, tree_cost, bint integral, bint outside=False):
    """The trees of a region whose sources have `prizes`, in order; with `tree_cost`, the forests.

    With `outside`, the root stands for all that lies outside, and the last edges lead in from
    there. It then has, at no more than its cost, each tree that leaves the region.
    """
    cdef PrizeInstance instance = blank(region, integral)
    cdef uint32_t i, count = region.node_store.size, root = count
    cdef MemoryEdge ends
    cdef double radius = frontier(region.search)
    instance.unrooted = tree_cost is None and not outside and INFINITY not in prizes
    if tree_cost is None and not outside and not instance.unrooted:
        root = prizes.index(INFINITY)
    for i in range(len(prizes)):
        instance.add_prized(i, prizes[i], i == root)
    with nogil:
        for i in range(instance.node_count, count):
            instance.add_prized(i, 0, False)
        if root == count:
            instance.add_prized(NONE, 0, True)
        for i in range(region.edges.size):
            ends = (<MemoryEdge*>region.edges.data)[i]
            instance.add_edge(ends, i)
            instance.add_edge(MemoryEdge(ends.b, ends.a, ends.cost), i)
    if instance.unrooted or tree_cost is not None:
        for i in range(len(prizes)):
            instance.add_edge(MemoryEdge(root, i, tree_cost or 0), NONE)
    for i in range(count if outside else 0):
        if region.nodes[i].exits:
            ends = MemoryEdge(root, i, max(region.nodes[i].exit, radius - region.nodes[i].depth))
            instance.add_edge(ends, NONE)
    instance.seal()
    return instance


def exit_count(Region region):
    """How many edges lead in from `outside`."""
    return sum([region.nodes[i].exits > 0 for i in range(region.node_store.size)])


cdef PrizeInstance blank(Region region, bint integral):
    cdef PrizeInstance instance = PrizeInstance(region.budget, True)
    instance.integral, instance.random = integral, region.random
    return instance
