"""Where matches can lie: next to some nodes, near them, or on a simple path between two sets.

Cost: each function reads the arcs of the nodes that it visits once.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.core.budget cimport Budget, budget_of, spend
from wgsdb.query.core.search cimport Search, frontier, settle
from wgsdb.query.core.workspace cimport Link, Workspace, is_marked, mark
from wgsdb.query.twig.arcs cimport expand_usable, next_usable
from wgsdb.query.twig.selectors cimport NodeSet, Selector, add_node, has_bit
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s
from wgsdb.storage.graph.view cimport BACKWARD, FORWARD, Cursor, Graph, open_arcs

# The times at which the depth-first search visits its two made-up nodes.
cdef enum:
    SOURCE = 0
    TARGET = 1


def neighbours(NodeSet nodes, bint backward, Selector selector):
    """The nodes of `selector` that are one arc from `nodes`."""
    cdef Graph graph = selector.graph
    cdef NodeSet found = NodeSet(graph)
    cdef Cursor arc
    cdef Py_ssize_t i
    with nogil:
        for i in range(nodes.members.size):
            open_arcs(graph, &arc, u32s(nodes.members)[i], BACKWARD if backward else FORWARD)
            while next_usable(graph, &arc):
                if not has_bit(found.bits, arc.node) and selector.accepts(arc.node):
                    add_node(found, arc.node)
    return found


def ball(Graph graph, NodeSet nodes, bint backward, int64_t arcs):
    """The nodes nearest to `nodes`, as far as reading `arcs` arcs goes, and their radius.

    Every node nearer than the radius is there. It is infinite if nothing else can be reached.
    """
    cdef Search search = Search(graph, backward, linked=False)
    cdef NodeSet found = NodeSet(graph)
    cdef Budget budget = budget_of(graph.reader)
    cdef int64_t stop = budget.done + arcs
    cdef Py_ssize_t i
    with nogil:
        for i in range(nodes.members.size):
            search.add_source(u32s(nodes.members)[i], 0, 0)
        while budget.done < stop and settle(search):
            add_node(found, search.node)
            spend(budget, expand_usable(search))
    return found, frontier(search)


def between(Graph graph, NodeSet sources, NodeSet targets):
    """The nodes on simple paths from `sources` to `targets`, were direction ignored.

    Join a new node to all sources, another to all targets, and the two to each other. The
    answer is the biconnected block of that last edge (Hopcroft and Tarjan, "Efficient
    Algorithms for Graph Manipulation").
    """
    cdef Blocks blocks = Blocks(graph.replace(directed=False))
    cdef NodeSet found = NodeSet(graph)
    cdef Py_ssize_t i
    blocks.sources, blocks.targets = sources, targets
    with nogil:
        for i in range(targets.members.size):
            if not is_marked(blocks.space, u32s(targets.members)[i]):
                blocks.explore(u32s(targets.members)[i])
        blocks.collect(found)
    return found


@cython.final
cdef class Blocks:
    # A node's `origin` is the time of its visit. Its link holds its parent and, in `edge`,
    # the earliest time of any neighbour of its subtree.
    cdef Graph graph
    cdef NodeSet sources, targets
    cdef Workspace space
    cdef Vector order, stack

    def __cinit__(self, Graph graph):
        self.graph = graph
        self.space = Workspace(graph.node_rows)
        self.order, self.stack = Vector(4), Vector(sizeof(Cursor))

    cdef int visit(self, uint32_t node, uint32_t parent) except -1 nogil:
        cdef uint32_t time = TARGET + 1 + self.order.size
        mark(self.space, node)
        self.space.labels[node].origin = time
        if has_bit(self.sources.bits, node):
            time = SOURCE
        elif has_bit(self.targets.bits, node):
            time = TARGET
        self.space.links[node] = Link(parent, time)
        push_u32(self.order, node)
        return open_arcs(self.graph, <Cursor*>push(self.stack), node, FORWARD)

    cdef int explore(self, uint32_t root) except -1 nogil:
        cdef Link* links = self.space.links
        cdef Cursor* arc
        cdef Link* own
        self.visit(root, NONE)
        while self.stack.size:
            arc = <Cursor*>self.stack.data + self.stack.size - 1
            own = &links[arc.owner]
            if not next_usable(self.graph, arc):
                self.stack.size -= 1
                if own.parent != NONE:
                    links[own.parent].edge = min(links[own.parent].edge, own.edge)
            elif is_marked(self.space, arc.node):
                own.edge = min(own.edge, self.space.labels[arc.node].origin)
            else:
                self.visit(arc.node, arc.owner)
        return 0

    cdef int collect(self, NodeSet block) except -1 nogil:
        """A node is in its parent's block if its subtree has a way round the parent."""
        cdef Py_ssize_t i
        cdef Link link
        for i in range(self.order.size):
            link = self.space.links[u32s(self.order)[i]]
            if link.edge == SOURCE or (
                link.parent != NONE
                and has_bit(block.bits, link.parent)
                and link.edge < self.space.labels[link.parent].origin
            ):
                add_node(block, u32s(self.order)[i])
        return 0
