"""Dual ascent with prizes: a cut's dual value is also paid out of the prize of a terminal in it.

A terminal that another reaches for free waits for that one, and goes on when the other's prize is
used up. In an unrooted instance every cut is raised, and those around the best start are then given
back, as in Goemans and Williamson, "A General Approximation Technique for Constrained Forest
Problems".

Invariant: a tree costs at least `bound`, its arcs' reduced costs, and what is left of the prizes
that it leaves out.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.heap cimport heap_min, heap_pop, heap_push
from wgsdb.query.core.memory_graph cimport MemoryArc, degree
from wgsdb.query.core.tolerance cimport slack
from wgsdb.query.trees.arborescence.instance cimport Restriction
from wgsdb.query.trees.solver.ascent cimport CutLabel
from wgsdb.query.trees.solver.instance cimport TERMINAL
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport doubles, push_u32, u32s


@cython.final
cdef class PrizeAscent(Ascent):
    """`root` must be 0."""

    def __cinit__(self, PrizeInstance instance, uint32_t root):
        cdef uint32_t i
        cdef MemoryArc* arc
        self.problem, self.paying = instance, Vector(4)
        self.payer_store = Vector(sizeof(Payer), instance.node_count)
        self.payers, self.saturated = <Payer*>self.payer_store.data, Vector(8, instance.edge_count)
        for i in range(instance.terminal_count):
            self.payers[instance.terminals[i]] = Payer(
                instance.prizes[instance.terminals[i]], 0, NONE, NONE, NONE, i, 0, True
            )
        for i in range(instance.edge_count):
            arc = &self.incoming[i]
            if instance.unrooted and arc.node == instance.terminals[0]:
                arc.weight = INFINITY
            doubles(self.saturated)[arc.edge] = INFINITY if arc.weight else -INFINITY

    def run(self):
        try:
            Ascent.run(self)
        finally:
            if self.problem.unrooted:
                give_back(self)

    def best_start(self):
        """The root; in an unrooted instance, the terminal that the cuts favour."""
        cdef uint32_t i, node, best = self.problem.terminals[0]
        for i in range(1, self.problem.terminal_count if self.problem.unrooted else 0):
            node = self.problem.terminals[i]
            if i == 1 or (self.payers[node].covered, self.problem.prizes[node]) > (
                self.payers[best].covered, self.problem.prizes[best]
            ):
                best = node
        return best

    def restriction(self, double limit):
        """It has every tree that costs at most `limit` and whose leaves are terminals."""
        cdef Restriction restriction = Restriction(self.problem, False)
        cdef uint32_t i, node
        self.mark_usable(limit, restriction.alive)
        for i in range(1, self.problem.terminal_count):
            node = self.problem.terminals[i]
            if max(
                self.bound + self.payers[node].left, self.problem.offset + restriction.prizes[node]
            ) > limit:
                restriction.prizes[node] = INFINITY
        return restriction

    def least_of_last(self, uint32_t count):
        """The least reduced cost among the last `count` edges."""
        cdef uint32_t i
        cdef double least = INFINITY
        for i in range(self.problem.edge_count):
            if self.incoming[i].edge + count >= self.problem.edge_count:
                least = min(least, self.incoming[i].weight)
        return least

    cdef Py_ssize_t grow(self, uint32_t index, double allowance) except -2 nogil:
        """Returns -1 also once the prizes that can pay for the cut are used up."""
        cdef uint32_t terminal = self.problem.terminals[index], node, leader = terminal
        cdef Py_ssize_t size = 0
        cdef double level = 0, funds = 0
        self.stamp += 1
        self.heap.clear()
        self.cut.size = self.stack.size = self.paying.size = 0
        self.visits[terminal] = CutLabel(0, self.stamp)
        push_u32(self.stack, terminal)
        while True:
            if self.stack.size:
                self.stack.size -= 1
                node = u32s(self.stack)[self.stack.size]
            elif heap_min(self.heap) >= funds:
                level, leader = funds, NONE
                break
            elif size > allowance and heap_min(self.heap) > level:
                break
            else:
                level = heap_min(self.heap)
                node = heap_pop(self.heap)
                if self.visits[node].distance < level:
                    continue
            if self.problem.roles[node] & TERMINAL and self.payers[node].active:
                leader = self.leader_of(node, terminal)
                if leader != terminal:
                    break
                funds += self.payers[node].left
                push_u32(self.paying, node)
            size += degree(self.backward, node)
            self.scan(node, level)
        if level == INFINITY:
            self.bound = INFINITY
            return -1
        self.pay(index, level)
        if leader == NONE:
            self.retire()
        elif leader != terminal:
            self.payers[terminal].leader = leader
            self.payers[terminal].next = self.payers[leader].follower
            self.payers[leader].follower = terminal
        return size if leader == terminal else -1

    cdef uint32_t leader_of(self, uint32_t node, uint32_t terminal) noexcept nogil:
        """The end of a node's chain of leaders. Any answer but `terminal` ends the turn."""
        while self.payers[node].leader != NONE:
            if self.payers[node].follows == self.stamp:
                return terminal
            self.payers[node].follows = self.stamp
            node = self.payers[node].leader
        return node

    cdef int retire(self) except -1 nogil:
        """The prizes that paid for the last cut are used up. Wake those that wait for them."""
        cdef uint32_t i, node
        for i in range(self.paying.size):
            node = u32s(self.paying)[i]
            self.payers[node].active, self.payers[node].left = False, 0
        for i in range(self.paying.size):
            node = self.payers[u32s(self.paying)[i]].follower
            while node != NONE:
                if self.payers[node].active:
                    self.payers[node].leader = NONE
                    heap_push(self.queue, degree(self.backward, node), self.payers[node].index)
                node = self.payers[node].next
        return 0

    cdef void pay(self, uint32_t index, double level) noexcept nogil:
        cdef Py_ssize_t i
        cdef uint32_t node, at
        cdef double near, far, share, due = level
        cdef MemoryArc* arc
        for i in range(self.paying.size):
            share = min(due, self.payers[u32s(self.paying)[i]].left)
            self.payers[u32s(self.paying)[i]].left -= share
            due -= share
        for i in range(self.cut.size):
            node = u32s(self.cut)[i]
            near = self.visits[node].distance
            if near >= level:
                break
            self.payers[node].covered += level - near
            for at in range(self.backward.first[node], self.backward.first[node + 1]):
                arc = &self.incoming[at]
                far = min(self.visits[arc.node].distance, level)
                if far > near:
                    arc.weight = max(near + arc.weight - far, 0)
                    if not arc.weight:
                        doubles(self.saturated)[arc.edge] = self.bound + far
        self.bound += level


cdef int give_back(PrizeAscent ascent) except -1:
    """A tree need not enter the cuts around its start."""
    cdef PrizeInstance instance = ascent.problem
    cdef double most = ascent.payers[<uint32_t>ascent.best_start()].covered
    cdef uint32_t i, at, node
    ascent.bound -= most + slack(ascent.bound, instance.integral)
    for i in range(1, instance.terminal_count):
        node = instance.terminals[i]
        for at in range(ascent.backward.first[node], ascent.backward.first[node + 1]):
            if ascent.incoming[at].node == instance.terminals[0]:
                ascent.incoming[at].weight = most - ascent.payers[node].covered
    return 0
