"""Which nodes a step may land on: sets of nodes, and selectors.

A selector can test a node that a search has reached, or list all its nodes from an index.
Cost: a set takes a bit per node of the graph, and four bytes per member.
"""

cimport cython

from wgsdb.storage.containers.binary_search cimport has_key
from wgsdb.storage.containers.vector cimport u32_list, u32_vector, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.evaluator cimport holds
from wgsdb.storage.graph.view cimport BACKWARD, FORWARD, admits_node

from wgsdb.storage.graph.expression import among

FEW_NODES = 1000


@cython.final
cdef class NodeSet:
    """Node numbers, in the order they were added."""

    def __cinit__(self, Graph graph):
        self.members = Vector(4)
        self.storage = Vector(1, graph.node_rows // 8 + 1)
        self.bits = <uint8_t*>self.storage.data

    def __len__(self):
        return self.members.size

    def __iter__(self):
        return iter(memoryview(self.members).cast("I"))

    @property
    def bytes(self):
        return self.storage.size + 4 * self.members.size

    def meets(self, NodeSet other):
        """Whether the two have a node in common."""
        cdef Py_ssize_t i
        if other.members.size < self.members.size:
            return other.meets(self)
        for i in range(self.members.size):
            if has_bit(other.bits, u32s(self.members)[i]):
                return True
        return False

    def within(self, Graph graph, NodeSet other):
        """The members that `other` has too."""
        cdef NodeSet common = NodeSet(graph)
        cdef Py_ssize_t i
        with nogil:
            for i in range(self.members.size):
                if has_bit(other.bits, u32s(self.members)[i]):
                    add_node(common, u32s(self.members)[i])
        return common


@cython.final
cdef class Selector:
    """The nodes of a view that pass `test`, if there is one. They are at most `estimate`.

    `source()` gives a vector that holds them all. With no source, every node is tried.
    """

    def __cinit__(self, Graph graph, Evaluator test, source, Py_ssize_t estimate):
        self.graph, self.test, self.source, self.estimate = graph, test, source, estimate
        self.excluded = Vector(4)

    def all(self):
        """Every such node. This makes `estimate` exact."""
        if self.found is not None:
            return self.found
        cdef NodeSet found = self.select(None if self.source is None else self.source())
        self.estimate = found.members.size
        if not self.is_part:  # A query may hold very many parts.
            self.found = found
        return found

    def arcs(self):
        """About how many arcs the nodes have. A few nodes may be hubs, so theirs are counted."""
        cdef Graph graph = self.graph
        cdef uint32_t node
        cdef Py_ssize_t total = 0
        if self.estimate > FEW_NODES:
            return self.estimate * (1 + 2.0 * graph.edge_rows / graph.node_rows)
        for node in self.all():
            total += 1 + graph.degree(node, FORWARD)
            if graph.directed:
                total += graph.degree(node, BACKWARD)
        return total

    def among(self, NodeSet nodes):
        return self.select(nodes.members)

    def only(self, node):
        """The selector of just this one of the nodes."""
        test = Evaluator(self.graph.reader, among([node]), True)
        cdef Selector one = Selector(self.graph, test, lambda: u32_vector([node]), 1)
        one.is_part = True
        return one

    def without(self, nodes):
        """The selector of all but these of the nodes."""
        cdef Selector rest = Selector(self.graph, self.test, self.source, self.estimate)
        rest.estimate, rest.is_part = self.estimate - len(nodes), True
        rest.excluded = u32_vector(sorted([*nodes, *u32_list(self.excluded)]))
        return rest

    cdef int accepts(self, uint32_t node) except -1 nogil:
        if self.found is not None:
            return has_bit(self.found.bits, node)
        if self.test is not None and not holds(self.test, node):
            return 0
        if has_key(u32s(self.excluded), self.excluded.size, node):
            return 0
        return admits_node(self.graph, node)

    cdef NodeSet select(self, Vector nodes):
        cdef NodeSet chosen = NodeSet(self.graph)
        cdef Py_ssize_t i, count = self.graph.node_rows if nodes is None else nodes.size
        cdef uint32_t node
        with nogil:
            for i in range(count):
                tick(self.graph.reader, 1)
                node = i if nodes is None else u32s(nodes)[i]
                if node >= self.graph.node_rows:
                    self.graph.tables.removed.damaged("an index lists a node that is not there")
                if self.accepts(node):
                    add_node(chosen, node)
        return chosen
