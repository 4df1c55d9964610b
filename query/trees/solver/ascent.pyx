"""Lower bounds by dual ascent, and the edges that a cheap tree can use at all.

After Wong, "A Dual Ascent Approach for Steiner Tree Problems on a Directed Graph". Seen from a
root, a tree must enter every set of nodes that holds a terminal but not the root. Each such cut
is given a dual value, which is taken off the costs of the arcs into it and added to the bound. The
terminal with the smallest cut goes next, and raises many nested cuts in one run of Dijkstra's
algorithm, until its cut is no longer the smallest.

Cost: a cut grows by a quarter each time that it is scanned.
Invariant: a tree costs at least `bound` plus its arcs' reduced costs, even if `run` is cut short.
"""

from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.heap cimport heap_min, heap_pop, heap_push
from wgsdb.query.core.memory_graph cimport degree
from wgsdb.query.core.spread cimport add_source
from wgsdb.query.trees.solver.draft cimport Draft
from wgsdb.query.trees.solver.instance cimport TERMINAL
from wgsdb.storage.containers.union_find cimport find_root, make_sets
from wgsdb.storage.containers.vector cimport doubles, push_u32, u32s

from wgsdb.query.trees.solver import tuning

cdef double CUT_GROWTH = tuning.CUT_GROWTH


cdef class Ascent:
    """`root` is a terminal's position. Only if `tabled` is `holding` kept."""

    def __cinit__(self, Instance instance, uint32_t root, bint tabled=False):
        cdef uint32_t node, at, i, count = instance.terminal_count
        self.instance, self.root, self.bound = instance, root, instance.offset
        self.backward = instance.backward()
        self.arc_store = self.backward.copy_arcs()
        self.visit_store = Vector(sizeof(CutLabel), instance.node_count)
        self.incoming = <MemoryArc*>self.arc_store.data
        self.visits = <CutLabel*>self.visit_store.data
        self.dual_values = Vector(8, count)
        self.holding = Vector(8, <Py_ssize_t>instance.node_count * count if tabled else 0)
        self.leaders, self.cut, self.stack = Vector(4, instance.node_count), Vector(4), Vector(4)
        self.queue, self.heap = Heap(), Heap()
        make_sets(u32s(self.leaders), instance.node_count)
        for node in range(instance.node_count):
            for at in range(self.backward.first[node], self.backward.first[node + 1]):
                self.incoming[at].weight = (
                    instance.edges[self.incoming[at].edge].cost + instance.node_costs[node]
                )
        for i in range(count):
            if i != root:
                heap_push(self.queue, degree(self.backward, instance.terminals[i]), i)

    def run(self):
        """Raise the bound until the root reaches every terminal for free. It is infinite if the
        terminals are apart."""
        cdef uint32_t index
        cdef Py_ssize_t size
        with nogil:
            while self.queue.size and self.bound != INFINITY:
                index = heap_pop(self.queue)
                size = self.grow(index, CUT_GROWTH * heap_min(self.queue))
                if size >= 0:
                    heap_push(self.queue, size, index)

    def within(self, double limit):
        """A draft that has every tree that costs at most `limit` and has no spare leaf."""
        cdef Draft draft = Draft(self.instance, False)
        self.mark_usable(limit, draft.alive)
        return draft

    cdef int mark_usable(self, double limit, uint8_t* usable) except -1:
        """Set the flag of each edge that such a tree can use."""
        cdef Spread down = self.from_root(), up = Spread(self.backward, self.arc_store)
        cdef double slack = limit - self.bound
        cdef uint32_t i, node, root = self.instance.terminals[self.root]
        cdef MemoryArc arc
        with nogil:
            for i in range(self.instance.terminal_count):
                if i != self.root:
                    add_source(up, self.instance.terminals[i])
            up.run(slack)
            for node in range(self.instance.node_count):
                if node == root or up.labels[node].distance > slack:
                    continue
                for i in range(self.backward.first[node], self.backward.first[node + 1]):
                    arc = self.incoming[i]
                    usable[arc.edge] |= (
                        down.labels[arc.node].distance + arc.weight + up.labels[node].distance
                        <= slack
                    )
        return 0

    cdef Spread from_root(self):
        """Each node's distance from the root in reduced costs."""
        cdef Vector forward = self.instance.copy_arcs()
        cdef Vector by_edge = Vector(8, 2 * <Py_ssize_t>self.instance.edge_count)
        cdef MemoryArc* arcs = <MemoryArc*>forward.data
        cdef MemoryArc arc
        cdef Spread spread = Spread(self.instance, forward)
        cdef uint32_t node, at
        with nogil:
            for node in range(self.instance.node_count):
                for at in range(self.backward.first[node], self.backward.first[node + 1]):
                    arc = self.incoming[at]
                    doubles(by_edge)[2 * arc.edge + (arc.node < node)] = arc.weight
            for node in range(self.instance.node_count):
                for at in range(self.instance.first[node], self.instance.first[node + 1]):
                    arcs[at].weight = doubles(by_edge)[2 * arcs[at].edge + (arcs[at].node > node)]
            add_source(spread, self.instance.terminals[self.root])
            spread.run(INFINITY)
        return spread

    cdef Py_ssize_t grow(self, uint32_t index, double allowance) except -2 nogil:
        """Raise a terminal's cuts until one has more than `allowance` arcs, and return how many.

        Returns -1 once another terminal reaches this one for free, and so leads it.
        """
        cdef uint32_t terminal = self.instance.terminals[index], node, leader
        cdef Py_ssize_t size = 0
        cdef double level = 0
        self.stamp += 1
        self.heap.clear()
        self.cut.size = self.stack.size = 0
        self.visits[terminal] = CutLabel(0, self.stamp)
        push_u32(self.stack, terminal)
        while True:
            if self.stack.size:
                self.stack.size -= 1
                node = u32s(self.stack)[self.stack.size]
            elif size > allowance and heap_min(self.heap) > level:
                break
            elif not self.heap.size:
                self.bound = INFINITY
                return -1
            else:
                level = heap_min(self.heap)
                node = heap_pop(self.heap)
                if self.visits[node].distance < level:
                    continue
            if self.instance.roles[node] & TERMINAL:
                leader = find_root(u32s(self.leaders), node)
                if leader != terminal:
                    u32s(self.leaders)[terminal] = leader
                    size = -1
                    break
            size += degree(self.backward, node)
            self.scan(node, level)
        self.pay(index, level)
        return size

    cdef int scan(self, uint32_t node, double level) except -1 nogil:
        cdef uint32_t at
        cdef double distance
        cdef CutLabel* visit
        push_u32(self.cut, node)
        for at in range(self.backward.first[node], self.backward.first[node + 1]):
            visit, distance = &self.visits[self.incoming[at].node], level + self.incoming[at].weight
            if visit.stamp != self.stamp or distance < visit.distance:
                visit[0] = CutLabel(distance, self.stamp)
                if distance == level:
                    push_u32(self.stack, self.incoming[at].node)
                else:
                    heap_push(self.heap, distance, self.incoming[at].node)
        return spend(self.instance.budget, 2 + 2 * degree(self.backward, node))

    cdef void pay(self, uint32_t index, double level) noexcept nogil:
        """Take the dual value of the cuts below `level` off the arcs into them."""
        cdef Py_ssize_t i
        cdef uint32_t node, at
        cdef double near, far
        cdef MemoryArc* arc
        self.bound += level
        doubles(self.dual_values)[index] += level
        for i in range(self.cut.size):
            node = u32s(self.cut)[i]
            near = self.visits[node].distance
            if near >= level:
                break
            if self.holding.size:
                doubles(self.holding)[<Py_ssize_t>node * self.dual_values.size + index] += (
                    level - near
                )
            for at in range(self.backward.first[node], self.backward.first[node + 1]):
                arc = &self.incoming[at]
                far = min(self.visits[arc.node].distance, level)
                if far > near:
                    arc.weight = max(near + arc.weight - far, 0)
