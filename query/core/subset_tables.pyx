"""For each node and each subset of a few groups, the cheapest tree that joins them.

After Dreyfus and Wagner, "The Steiner Problem in Graphs", in the form of Erickson, Monma and
Veinott, "Send-and-Split Method for Minimum-Concave-Cost Network Flows": join two smaller trees at
each node, then run Dijkstra's algorithm from all the joins. In a directed graph the trees lead
from the groups to the node. No node may have a cost.

Cost: O(3^t n + 2^t m log m) time and 2^t n labels, for t groups.
"""

cimport cython
from libc.math cimport INFINITY, NAN, isnan

from wgsdb.query.core.budget cimport reserve, spend
from wgsdb.query.core.heap cimport heap_push
from wgsdb.query.core.memory_graph cimport MemoryArc, across
from wgsdb.query.core.spread cimport add_source, expand, nearest
from wgsdb.query.core.tolerance cimport above
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport doubles, push_u32, u32s


@cython.final
cdef class SubsetTables:
    """`serves` has for each node (uint32) a bit for each of the `count` groups that it is in.

    `arcs` are as for `Spread`. Raises `TooLarge` if the tables do not fit in the budget.
    """

    def __cinit__(self, MemoryGraph graph, Vector serves, int count, Vector arcs=None):
        assert 0 <= count < 32
        self.graph, self.serves, self.subset_count = graph, serves, 1u << count
        self.held = graph.budget.reserve("name fewer terminals")
        reserve(self.held, <long long>min(table_bytes(graph, count), 2.0**62))
        self.label_store = Vector(sizeof(PathLabel))
        self.label_store.reserve(<Py_ssize_t>self.subset_count * graph.node_count)
        self.labels, self.spread = <PathLabel*>self.label_store.data, Spread(graph, arcs)

    cdef int fill(self, double limit, bint prune) except -1 nogil:
        """A label above `limit` is only an upper bound.

        `prune` is for an undirected graph whose groups are single nodes, of which `serves` may
        have one more, as bit `count`. A subset's search then ends at the first of them outside it,
        since a dearer tree could be swapped for the one that leads there. Only the label of that
        last one, for all the others, is then sure to be least.
        """
        cdef uint32_t subset, node
        cdef double reach
        for node in range(self.graph.node_count):
            self.labels[node] = PathLabel(0, NONE, 0)
        for subset in range(1, self.subset_count):
            self.spread.labels, reach = table(self, subset), limit
            self.spread.heap.clear()
            start(self, subset)
            if subset & (subset - 1) and (prune or limit < INFINITY):
                queue_joins(self, limit)
            elif subset & (subset - 1):
                sweep(self)
            node = nearest(self.spread)
            while node != NONE and self.spread.labels[node].distance <= reach:
                if prune and u32s(self.serves)[node] & ~subset:
                    reach = min(reach, above(self.spread.labels[node].distance, False))
                expand(self.spread, node, reach)
                node = nearest(self.spread)
        return 0

    cdef list tree(self, uint32_t subset, uint32_t node):
        """The edges of a finite label's tree. Branches may overlap where that costs nothing."""
        cdef list stack = [(subset, node)]
        cdef set edges = set()
        cdef PathLabel label
        while stack:
            subset, node = stack.pop()
            label = table(self, subset)[node]
            if label.edge != NONE:
                edges.add(label.edge)
                stack.append((subset, across(self.graph, label.edge, node)))
            elif subset & (subset - 1):
                stack += [(label.base, node), (subset ^ label.base, node)]
        return sorted(edges)

    cdef Vector totals(self, const double* edge_costs):
        """Another cost, given by edge, added up over each label's tree. Laid out as `labels`."""
        cdef Vector totals = Vector(8, <Py_ssize_t>self.subset_count * self.graph.node_count)
        cdef Vector path = Vector(4)
        cdef uint32_t subset
        with nogil:
            for subset in range(1, self.subset_count):
                add_up(self, subset, edge_costs, doubles(totals), path)
        return totals


cdef int start(SubsetTables tables, uint32_t subset) except -1 nogil:
    """Find the best join at each node, or queue the members of the one group."""
    cdef uint32_t node, count = tables.graph.node_count
    cdef uint32_t others = subset & (subset - 1), part = others
    cdef PathLabel* labels = table(tables, subset)
    cdef const PathLabel* left
    cdef const PathLabel* right
    for node in range(count):
        labels[node] = PathLabel(INFINITY, NONE, NONE)
        if not others and u32s(tables.serves)[node] & subset:
            add_source(tables.spread, node)
    while part:
        spend(tables.graph.budget, count // 4)
        left, right = table(tables, part), table(tables, subset ^ part)
        for node in range(count):
            if left[node].distance + right[node].distance < labels[node].distance:
                labels[node] = PathLabel(left[node].distance + right[node].distance, NONE, part)
        part = (part - 1) & others
    return 0


cdef int queue_joins(SubsetTables tables, double limit) except -1 nogil:
    cdef const PathLabel* labels = tables.spread.labels
    cdef uint32_t node
    for node in range(tables.graph.node_count):
        if labels[node].base != NONE and labels[node].distance <= limit:
            heap_push(tables.spread.heap, labels[node].distance, node)
    return 0


cdef int sweep(SubsetTables tables) except -1 nogil:
    """Expand every node once, in any order. Only those that then improve need to be queued."""
    cdef PathLabel* labels = tables.spread.labels
    cdef const MemoryArc* arc = tables.spread.arcs
    cdef const MemoryArc* stop
    cdef PathLabel here
    cdef uint32_t node
    for node in range(tables.graph.node_count):
        here, stop = labels[node], tables.spread.arcs + tables.graph.first[node + 1]
        while arc != stop:
            if here.distance + arc.weight < labels[arc.node].distance:
                labels[arc.node] = PathLabel(here.distance + arc.weight, arc.edge, here.base)
                if arc.node < node:
                    heap_push(tables.spread.heap, labels[arc.node].distance, arc.node)
            arc += 1
    return spend(tables.graph.budget, tables.graph.first[tables.graph.node_count])


cdef int add_up(
    SubsetTables tables, uint32_t subset, const double* edge_costs, double* totals, Vector path
) except -1 nogil:
    cdef size_t count = tables.graph.node_count
    cdef const PathLabel* labels = table(tables, subset)
    cdef double* own = totals + subset * count
    cdef uint32_t node, step, part
    for node in range(count):
        part = labels[node].base
        if labels[node].edge != NONE:
            own[node] = NAN  # Not known yet.
        elif part == NONE:
            own[node] = INFINITY
        elif subset & (subset - 1):
            own[node] = totals[part * count + node] + totals[(subset ^ part) * count + node]
    for node in range(count):
        step = node
        while isnan(own[step]):
            push_u32(path, step)
            step = across(tables.graph, labels[step].edge, step)
        while path.size:
            path.size -= 1
            own[u32s(path)[path.size]] = own[step] + edge_costs[labels[u32s(path)[path.size]].edge]
            step = u32s(path)[path.size]
    return spend(tables.graph.budget, count)
