"""A few edges in memory, and the best tree among them for each node and each set of groups.

There is a table for each of a few weighted sums of the two costs, with both costs of its trees.
Cost: O(3^t n + 2^t m log m) time and O(2^t n) memory a table, for t groups.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport budget_of, reserve
from wgsdb.query.core.memory_graph cimport MemoryArc, MemoryEdge
from wgsdb.query.core.spread cimport PathLabel
from wgsdb.query.core.subset_tables cimport SubsetTables, table
from wgsdb.storage.containers.vector cimport doubles, u32s
from wgsdb.storage.graph.tables cimport Ends
from wgsdb.storage.graph.view cimport Graph

# What a table takes for a node and a set, and what more while it is filled.
ENTRY_BYTES, FILLING_BYTES = sizeof(CostPair), sizeof(PathLabel) + 2 * sizeof(double)


@cython.final
cdef class Completions:
    """An edge costs what it does in `first` and in `second`."""

    def __init__(self, Graph first, Graph second, groups, edges):
        cdef Ends ends
        cdef Py_ssize_t i
        cdef dict numbers = {}
        self.graph, self.edges = MemoryGraph(budget_of(first.reader)), sorted(edges)
        self.firsts, self.seconds = Vector(8, len(edges)), Vector(8, len(edges))
        for i, edge in enumerate(self.edges):
            first.read_edge(edge, &ends, doubles(self.firsts) + i)
            second.read_edge(edge, &ends, doubles(self.seconds) + i)
            a = numbers.setdefault(ends.source, len(numbers))
            self.graph.push_edge(MemoryEdge(a, numbers.setdefault(ends.target, len(numbers)), 0))
        self.nodes, self.serves = list(numbers), Vector(4, len(numbers))
        for _ in range(len(numbers)):
            self.graph.push_node(0)
        self.graph.seal()
        self.node_count, self.group_count = len(numbers), len(groups)
        for i, group in enumerate(groups):
            for node in numbers.keys() & group:
                u32s(self.serves)[<uint32_t>numbers[node]] |= 1 << i
        self.tables, self.sum_store = [], Vector(sizeof(WeightedSum))
        self.held = self.graph.budget.reserve("name fewer terminals")

    def add(self, double first_share, double second_share):
        """Fill one more table. Returns both costs of its best tree for all the groups."""
        cdef Py_ssize_t i, size = <Py_ssize_t>self.node_count << self.group_count
        cdef CostPair shares = CostPair(first_share, second_share)
        cdef Vector arcs = self.graph.copy_arcs()
        cdef MemoryArc* arc
        for i in range(arcs.size):
            arc = <MemoryArc*>arcs.data + i
            arc.weight = weigh(
                shares, CostPair(doubles(self.firsts)[arc.edge], doubles(self.seconds)[arc.edge])
            )
        reserve(self.held, size * sizeof(CostPair))
        cdef SubsetTables tables = SubsetTables(self.graph, self.serves, self.group_count, arcs)
        with nogil:
            tables.fill(INFINITY, False)
        cdef Vector firsts = tables.totals(doubles(self.firsts))
        cdef Vector seconds = tables.totals(doubles(self.seconds))
        cdef Vector trees = Vector(sizeof(CostPair), size)
        cdef WeightedSum sum = WeightedSum(shares, <CostPair*>trees.data, CostPair(0, 0))
        for i in range(size):
            sum.trees[i] = CostPair(doubles(firsts)[i], doubles(seconds)[i])
        cdef const PathLabel* whole = table(tables, tables.subset_count - 1)
        cdef Py_ssize_t best = 0
        for i in range(self.node_count):
            best = i if whole[i].distance < whole[best].distance else best
        sum.best = sum.trees[size - self.node_count + best]
        self.tables.append(trees)
        self.sum_store.extend(&sum, 1)
        self.sums, self.sum_count = <WeightedSum*>self.sum_store.data, self.sum_store.size
        return sum.best.first, sum.best.second
