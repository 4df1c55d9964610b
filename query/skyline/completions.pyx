"""A few edges in memory, and the best tree among them for each node and each set of groups.

Each table is for one weighted sum of the two costs, and is filled as in Dreyfus and Wagner, "The
Steiner Problem in Graphs": join two smaller trees at each node, then spread along the edges.

Cost: O(3^t n + 2^t m log m) time and O(2^t n) memory a table, for t groups.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.heap cimport heap_min, heap_pop, heap_push
from wgsdb.storage.containers.vector cimport doubles, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.tables cimport Ends
from wgsdb.storage.graph.view cimport Graph

# What a table takes for a node and a set while it is filled.
ENTRY_BYTES = sizeof(Pair) + sizeof(double)


@cython.final
cdef class Completions:
    """An edge costs what it does in `first` and in `second`."""

    def __init__(self, Graph first, Graph second, groups, edges):
        cdef Ends ends
        cdef Pair cost
        cdef uint32_t node, at = 0
        cdef dict around = {}
        for edge in sorted(edges):
            first.read_edge(edge, &ends, &cost.first)
            second.read_edge(edge, &ends, &cost.second)
            around.setdefault(ends.source, []).append((cost.first, cost.second, ends.target, edge))
            around.setdefault(ends.target, []).append((cost.first, cost.second, ends.source, edge))
        self.reader, self.names, self.tables = first.reader, list(around), []
        self.node_count, self.group_count = len(around), len(groups)
        self.start_store, self.serve_store = Vector(4, len(around) + 1), Vector(4, len(around))
        self.step_store, self.sum_store = Vector(sizeof(Step), 2 * len(edges)), Vector(sizeof(Sum))
        self.starts, self.serves = u32s(self.start_store), u32s(self.serve_store)
        self.steps = <Step*>self.step_store.data
        numbers = {name: number for number, name in enumerate(around)}
        for node, arcs in enumerate(around.values()):
            for low, high, far, edge in arcs:
                self.steps[at] = Step(Pair(low, high), numbers[far], edge)
                at += 1
            self.starts[node + 1] = at
        for i, group in enumerate(groups):
            for name in numbers.keys() & group:
                self.serves[<uint32_t>numbers[name]] |= 1 << i

    def add(self, double first_share, double second_share):
        """Fill one more table. Returns both costs of its best tree for all the groups."""
        cdef Py_ssize_t size = <Py_ssize_t>self.node_count << self.group_count
        cdef Vector trees = Vector(sizeof(Pair), size), values = Vector(8, size)
        cdef Sum sum = Sum(Pair(first_share, second_share), <Pair*>trees.data, Pair(0, 0))
        cdef Heap heap = Heap()
        with nogil:
            self.fill(sum, doubles(values), heap)
        cdef Py_ssize_t i, best = size - 1
        for i in range(size - self.node_count, size):
            best = i if doubles(values)[i] < doubles(values)[best] else best
        sum.best = sum.trees[best]
        self.tables.append(trees)
        self.sum_store.extend(&sum, 1)
        self.sums, self.sum_count = <Sum*>self.sum_store.data, self.sum_store.size
        return sum.best.first, sum.best.second

    cdef int fill(self, Sum sum, double* values, Heap heap) except -1 nogil:
        cdef size_t node, whole, left, right, count = self.node_count
        cdef uint32_t groups, part, others
        for groups in range(1, 1u << self.group_count):
            whole = groups * count
            for node in range(count):
                values[whole + node] = INFINITY if groups & ~self.serves[node] else 0
                sum.trees[whole + node] = Pair(values[whole + node], values[whole + node])
            part = others = groups & (groups - 1)
            while part:
                tick(self.reader, count // 4)
                left, right = part * count, (groups ^ part) * count
                for node in range(count):
                    if values[left + node] + values[right + node] < values[whole + node]:
                        values[whole + node] = values[left + node] + values[right + node]
                        sum.trees[whole + node] = plus(
                            sum.trees[left + node], sum.trees[right + node]
                        )
                part = (part - 1) & others
            self.spread(sum.shares, values + whole, sum.trees + whole, heap)
        return 0

    cdef int spread(self, Pair shares, double* values, Pair* trees, Heap heap) except -1 nogil:
        """Dijkstra's algorithm. Only the nodes that a first pass improves need to be queued."""
        cdef uint32_t at, node, turn = 0
        cdef double value
        cdef Step* step
        while turn < self.node_count or heap.size:
            if turn < self.node_count:
                node, turn = turn, turn + 1
            else:
                value = heap_min(heap)
                node = heap_pop(heap)
                if value > values[node]:
                    continue
            tick(self.reader, 1 + self.starts[node + 1] - self.starts[node])
            for at in range(self.starts[node], self.starts[node + 1]):
                step = &self.steps[at]
                value = values[node] + weigh(shares, step.cost)
                if value < values[step.node]:
                    values[step.node], trees[step.node] = value, plus(trees[node], step.cost)
                    if step.node < turn:
                        heap_push(heap, value, step.node)
        return 0
