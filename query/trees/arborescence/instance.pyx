"""A prize-collecting arborescence problem in memory, and choosing a smaller one within it.

After Leitner, Ljubic, Luipersbeck and Sinnl, "A Dual Ascent-Based Branch-and-Bound Framework for
the Prize-Collecting Steiner Tree and Related Problems". A tree leads away from the root, and costs
`offset`, its edges and the prizes that it leaves out. The terminals are the root, which comes
first, and the nodes with a prize. No node has a cost.

Invariant: `names` and `heads` are the region's numbers, or NONE for what was added to it. An
unrooted instance has each of its trees once for each terminal that the tree could start at.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memset

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.memory_graph cimport MemoryEdge, MemoryGraph
from wgsdb.query.trees.solver.instance cimport ROOT, TERMINAL
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry
from wgsdb.storage.containers.vector cimport doubles, push, push_u32, u32s


@cython.final
cdef class PrizeInstance(Instance):
    def __cinit__(self):
        self.prize_store = Vector(8)

    def undirected(self):
        """The same without direction, if it was made of an undirected graph."""
        cdef PrizeInstance twin = child_of(self, False)
        cdef IntMap seen = IntMap()
        cdef uint32_t i, head
        cdef uint32_t* known
        twin.unrooted = self.unrooted
        with nogil:
            for i in range(self.node_count):
                twin.add_prized(u32s(self.names)[i], self.prizes[i], i == self.terminals[0])
            for i in range(self.edge_count):
                head = u32s(self.heads)[i]
                known = map_entry(seen, head)
                if not self.unrooted if head == NONE else known[0] == NONE:
                    twin.add_edge(self.edges[i], head)
                known[0] = i
            twin.seal()
        return twin

    def steiner_instance(self, set names):
        """Of an undirected one: the plain problem of joining what is required, and the terminals
        among `names`. Its edges have the same numbers."""
        cdef Instance plain = self.adopt(Instance(self.budget))
        cdef uint32_t i
        cdef bint wanted
        plain.parent, plain.offset = None, 0
        for i in range(self.node_count):
            if self.prizes[i] == INFINITY:
                wanted = not self.unrooted
            else:
                wanted = self.prizes[i] and u32s(self.names)[i] in names
            plain.add_node(i, 0, TERMINAL if wanted else 0)
        with nogil:
            for i in range(self.edge_count):
                plain.add_edge(self.edges[i], i)
            plain.seal()
        return plain

    cdef int add_prized(self, uint32_t name, double prize, bint root) except -1 nogil:
        (<double*>push(self.prize_store))[0] = INFINITY if root else prize
        self.prizes = doubles(self.prize_store)
        return self.add_node(name, 0, TERMINAL | ROOT if root else TERMINAL if prize else 0)


cdef PrizeInstance child_of(PrizeInstance parent, bint directed):
    cdef PrizeInstance child = parent.adopt(PrizeInstance(parent.budget, directed))
    child.parent = None  # It needs none to name its trees.
    return child


@cython.final
cdef class Restriction:
    """The trees of a directed instance that keep to some decisions; at first, all or none."""

    def __cinit__(self, PrizeInstance parent, bint alive=True):
        self.parent = parent
        self.alive_store, self.prize_store = Vector(1, parent.edge_count + 1), Vector(8)
        self.prize_store.extend(parent.prizes, parent.node_count)
        self.alive, self.prizes = <uint8_t*>self.alive_store.data, doubles(self.prize_store)
        memset(self.alive, alive, parent.edge_count)

    def require(self, uint32_t node):
        """In an unrooted instance it must be a terminal."""
        self.prizes[node] = INFINITY

    cpdef remove(self, uint32_t node):
        cdef MemoryGraph backward = self.parent.backward()
        cdef uint32_t at
        for at in range(backward.first[node], backward.first[node + 1]):
            self.alive[backward.arcs[at].edge] = False

    def ban(self, uint32_t edge):
        self.alive[edge] = False

    def hold(self, uint32_t edge):
        self.require(self.parent.edges[edge].b)
        self.remove(self.parent.edges[edge].b)
        self.alive[edge] = True

    def finish(self):
        """The instance of what the root still reaches. None if that lacks a required node."""
        cdef PrizeInstance parent = self.parent, child = child_of(parent, True)
        cdef Vector place_store = Vector(4, parent.node_count), stack = Vector(4)
        cdef uint32_t* places = u32s(place_store)
        cdef uint32_t i, root = choose_root(self) if parent.unrooted else parent.terminals[0]
        cdef MemoryEdge ends
        child.unrooted = parent.unrooted and root == parent.terminals[0]
        with nogil:
            mark_reached(self, root, places, stack)
            for i in range(parent.node_count):
                if places[i]:
                    child.add_prized(u32s(parent.names)[i], self.prizes[i], i == root)
                    places[i] = child.node_count
                elif i != parent.terminals[0]:
                    child.offset += self.prizes[i]
            for i in range(parent.edge_count):
                ends = parent.edges[i]
                if self.alive[i] and places[ends.a] and ends.b != root:
                    ends.a, ends.b = places[ends.a] - 1, places[ends.b] - 1
                    child.add_edge(ends, u32s(parent.heads)[i])
            child.seal()
        if child.offset == INFINITY or (child.unrooted and child.terminal_count == 1):
            return None
        return child


cdef uint32_t choose_root(Restriction restriction) except? 0:
    """Remove the terminals that no tree starts at. Any that is required can then be the root."""
    cdef PrizeInstance parent = restriction.parent
    cdef uint32_t at, node, root = parent.terminals[0], chosen = root
    cdef Vector starts = Vector(1, parent.node_count)
    for at in range(parent.first[root], parent.first[root + 1]):
        starts.data[parent.arcs[at].node] = restriction.alive[parent.arcs[at].edge]
    for at in range(1, parent.terminal_count):
        node = parent.terminals[at]
        if not starts.data[node]:
            restriction.remove(node)
        elif restriction.prizes[node] == INFINITY:
            chosen = node
    return chosen


cdef int mark_reached(
    Restriction restriction, uint32_t node, uint32_t* marks, Vector stack
) except -1 nogil:
    cdef uint32_t at, head
    marks[node] = True
    push_u32(stack, node)
    while stack.size:
        stack.size -= 1
        node = u32s(stack)[stack.size]
        for at in range(restriction.parent.first[node], restriction.parent.first[node + 1]):
            head = restriction.parent.arcs[at].node
            if restriction.alive[restriction.parent.arcs[at].edge] and not marks[head]:
                marks[head] = True
                push_u32(stack, head)
    return spend(restriction.parent.budget, restriction.parent.edge_count)
