"""The keyword nodes of a query: each node that holds a keyword, once for each that it holds.

The distance of two is that of their nodes in the graph's view, plus half of each one's own cost,
which makes it the cost of a path under every objective (Kargar, Golab, Srivastava, Szlichta and
Zihayat, "Effective Keyword Search over Weighted Graphs", who call them content nodes). In the code
they are `content`, and the number of one is a `member`.

Invariant: distances obey the triangle inequality.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport budget_of
from wgsdb.query.core.tolerance cimport slack
from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.vector cimport push, u32s
from wgsdb.storage.graph.tables cimport Ends
from wgsdb.storage.graph.view cimport admits_node, node_cost

from math import fsum

from wgsdb.storage.file.catalog import COST

KEYWORD_LIMIT = MOST_KEYWORDS
# More than an answer has, so that nudging one pair lifts it by more than `rounding`.
cdef double MOST_PAIRS = MOST_KEYWORDS * MOST_KEYWORDS // 2


@cython.final
cdef class KeywordNodes:
    """Of the nodes in `groups`, a uint32 vector per keyword, those that `graph` admits."""

    def __cinit__(self, Graph graph, groups):
        cdef Vector group
        cdef uint32_t keyword
        cdef Py_ssize_t i
        cdef double cost
        cdef KeywordNode* item
        assert len(groups) <= MOST_KEYWORDS
        self.graph, self.keywords, self.budget = graph, len(groups), budget_of(graph.reader)
        self.storage = Vector(sizeof(KeywordNode))
        for keyword, group in enumerate(groups):
            with nogil:
                for i in range(group.size):
                    node_cost(graph, u32s(group)[i], &cost)
                    if cost < INFINITY and admits_node(graph, u32s(group)[i]):
                        item = <KeywordNode*>push(self.storage)
                        item[0] = KeywordNode(u32s(group)[i], keyword, cost / 2)
            self.starts[keyword + 1] = self.storage.size
        self.items, self.count = <KeywordNode*>self.storage.data, self.storage.size
        least, greatest = graph.filter.bounds(graph.reader.catalog, COST)
        self.cheapest_arc = graph.edge_share * max(graph.least_weight, 0)
        self.cheapest_arc += graph.node_share * max(least, 0)
        dearest_arc = graph.edge_share * graph.greatest_weight + graph.node_share * greatest
        cdef double dearest = dearest_arc * graph.node_rows * self.keywords ** 2
        # Whole costs get the slack too, to break ties, unless it could reach from one to the next.
        cdef double share = slack(1, graph.integral and dearest * slack(1, False) >= 0.25)
        self.rounding, self.nudge = share / MOST_PAIRS, 1 + share

    def __len__(self):
        return self.count

    def sizes(self):
        """How many nodes each keyword has."""
        return [self.starts[i + 1] - self.starts[i] for i in range(self.keywords)]

    def all(self):
        """The number (uint32) of every keyword node."""
        cdef Vector numbers = Vector(4, self.count)
        cdef uint32_t i
        for i in range(self.count):
            u32s(numbers)[i] = i
        return numbers

    def node(self, uint32_t member):
        return self.items[member].node

    def find(self, uint32_t keyword, uint32_t node):
        """The number of a keyword node, or None if the node does not hold the keyword."""
        cdef uint32_t start = self.starts[keyword], stop = self.starts[keyword + 1]
        cdef const uint32_t* nodes = <uint32_t*>(self.items + start)
        start += lower_bound(nodes, stop - start, node, sizeof(KeywordNode))
        return start if start < stop and self.items[start].node == node else None

    def path_cost(self, uint32_t a, uint32_t b, edges):
        """The cost of a path between two keyword nodes, rounded once, however it was found."""
        cdef Ends ends
        cdef double cost = 0
        parts = [self.items[a].half, self.items[b].half]
        for edge in edges:
            self.graph.read_edge(edge, &ends, &cost)
            parts.append(cost)
        return fsum(parts)
