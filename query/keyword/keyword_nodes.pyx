"""The content nodes of a query. A holder is a node together with one keyword that it holds.

The distance of two holders is that of their nodes in the graph's view, plus half of each
one's own cost, which makes it the cost of a path under every objective (Kargar, Golab,
Srivastava, Szlichta and Zihayat, "Effective Keyword Search over Weighted Graphs").
Invariant: distances obey the triangle inequality.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.storage.containers.vector cimport push, u32_list, u32s
from wgsdb.storage.graph.tables cimport Ends
from wgsdb.storage.graph.view cimport admits_node, node_cost

from math import fsum

from wgsdb.storage.file.catalog import COST

KEYWORD_LIMIT = MOST_KEYWORDS


@cython.final
cdef class Holders:
    """Of the nodes in `groups`, a uint32 vector per keyword, those that `graph` admits."""

    def __cinit__(self, Graph graph, groups):
        cdef Vector group
        cdef uint32_t keyword
        cdef Py_ssize_t i
        cdef double cost
        assert len(groups) <= MOST_KEYWORDS
        self.graph, self.keywords = graph, len(groups)
        self.storage = Vector(sizeof(Holder))
        for keyword, group in enumerate(groups):
            with nogil:
                for i in range(group.size):
                    node_cost(graph, u32s(group)[i], &cost)
                    if cost < INFINITY and admits_node(graph, u32s(group)[i]):
                        (<Holder*>push(self.storage))[0] = Holder(u32s(group)[i], keyword, cost / 2)
        self.items, self.count = <Holder*>self.storage.data, self.storage.size
        least, greatest = graph.filter.bounds(graph.reader.catalog, COST)
        self.cheapest_arc = graph.edge_share * max(graph.least_weight, 0)
        self.cheapest_arc += graph.node_share * max(least, 0)
        dearest_arc = graph.edge_share * graph.greatest_weight + graph.node_share * greatest
        if graph.integral and dearest_arc * graph.node_rows * self.keywords ** 2 >= 2.0 ** 35:
            self.rounding, self.nudge = 0, 1  # Whole costs this large leave no room between them.
        else:
            self.rounding, self.nudge = 2.0 ** -45, 1 + 2.0 ** -38

    def __len__(self):
        return self.count

    def sizes(self):
        """How many holders each keyword has."""
        cdef Vector sizes = Vector(4, self.keywords)
        cdef uint32_t i
        for i in range(self.count):
            u32s(sizes)[self.items[i].keyword] += 1
        return u32_list(sizes)

    def all(self):
        """The number (uint32) of every holder."""
        cdef Vector numbers = Vector(4, self.count)
        cdef uint32_t i
        for i in range(self.count):
            u32s(numbers)[i] = i
        return numbers

    def node(self, uint32_t holder):
        return self.items[holder].node

    def find(self, uint32_t keyword, uint32_t node):
        """The number of a holder, or None if the node does not hold the keyword."""
        cdef uint32_t middle, first = 0, last = self.count
        cdef Holder item
        while first < last:
            middle = first + (last - first) // 2
            item = self.items[middle]
            if item.keyword == keyword and item.node == node:
                return middle
            if item.keyword < keyword or (item.keyword == keyword and item.node < node):
                first = middle + 1
            else:
                last = middle
        return None

    def path_cost(self, uint32_t a, uint32_t b, edges):
        """The cost of a path between two holders, rounded once, however it was found."""
        cdef Ends ends
        cdef double cost = 0
        parts = [self.items[a].half, self.items[b].half]
        for edge in edges:
            self.graph.read_edge(edge, &ends, &cost)
            parts.append(cost)
        return fsum(parts)
