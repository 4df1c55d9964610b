"""Looking ahead from a tip, round the nodes that would close a cycle.

The tables of bounds know nothing of a partial match. Where their best way runs into it, a search
that trusted them could try every simple path of a dead end. So, as in Yen, "Finding the K
Shortest Loopless Paths in a Network", the way is searched for again without those nodes: by A*,
along the tip's links as far as a leaf or a branch.

Cost: at most one search of the graph per link, and usually a few nodes.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from wgsdb.query.core.budget cimport reserve, spend
from wgsdb.query.twig.bounds cimport CostTable, below, has_row, passing
from wgsdb.query.twig.partial cimport is_barred
from wgsdb.query.twig.ways cimport Way
from wgsdb.storage.containers.intmap cimport NONE, map_entry
from wgsdb.storage.containers.vector cimport push, push_u32, u32s

cdef enum:
    SMALL_MAP = 1 << 12
    VISIT_BYTES = 128  # With its places in the map and the queue.


@cython.final
cdef class Lookahead:
    """`start`, then `offer` the first moves or `branch` to take them all, then `run`."""

    def __cinit__(self, Partial partial, Ways ways):
        self.partial, self.bounds, self.ways = partial, partial.bounds, ways
        self.visits, self.ties = Vector(sizeof(Reached)), Vector(4)
        self.seen, self.queue = IntMap(), Queue()

    cdef int start(self, int tip, double ceiling) except -1 nogil:
        if self.seen.mask > SMALL_MAP + 8 * <uint64_t>self.seen.size:  # Dear to clear.
            with gil:
                self.seen = IntMap()
        self.seen.clear()
        self.queue.clear()
        self.visits.size = self.ties.size = 0
        self.started = self.bounds.budget.done
        self.tip, self.found, self.level = tip, NONE, -1
        self.ceiling, self.beyond = ceiling, INFINITY
        return 0

    cdef int offer(self, Move move, double rest, uint32_t tail, uint32_t parent) except -1 nogil:
        """Returns 1 if the move is above the ceiling."""
        cdef Reached* visits = <Reached*>self.visits.data
        cdef double spent = move.cost + (0 if parent == NONE else visits[parent].spent)
        if spent + rest > self.ceiling:
            self.beyond = min(self.beyond, spent + rest)
            return 1
        # Coming from a node's best next node bars that way on, so it is a visit apart.
        cdef uint64_t link = next_link(self.bounds, move)
        cdef bint turned = link and self.bounds.steps[link].costs.labels[move.node].origin == tail
        cdef uint32_t* known = map_entry(self.seen, link << 33 | <uint64_t>turned << 32 | move.node)
        if known[0] != NONE:
            if visits[known[0]].bound <= spent + rest:
                return 0
            visits[known[0]].replaced = True
        known[0] = self.visits.size
        if self.visits.size == self.charged:
            reserve(self.bounds.held, VISIT_BYTES * (self.charged // 16 + 16))
            self.charged += self.charged // 16 + 16
        cdef Reached* visit = <Reached*>push(self.visits)
        visit.move, visit.tail, visit.parent = move, tail, parent
        visit.spent, visit.bound, visit.replaced = spent, spent + rest, False
        # Ties go depth first, except over free edges, where that could lead anywhere.
        if spent + rest <= self.level and move.cost > 0:
            return push_u32(self.ties, known[0])
        return self.queue.put(spent + rest, known[0])

    cdef int branch(
        self, int link, uint32_t node, uint32_t before, uint32_t parent
    ) except -1 nogil:
        cdef const Way* way
        cdef Py_ssize_t i
        if self.bounds.steps[link].costs.labels[node].origin != before:
            before = NONE  # This visit stands for those from other nodes too.
        self.ways.open(link, node)
        for i in range(self.ways.count):
            way = self.ways.first + i
            spend(self.bounds.budget, 1)
            if way.move.node != before and not is_barred(self.partial, self.tip, way.move.node):
                if self.offer(way.move, way.rest, node, parent) and self.ways.ranked:
                    break
        return 0

    cdef double run(self, double enough, int64_t patience) except -1 nogil:
        """A bound on the tip's subtree. Settles for one above `enough` after `patience` arcs."""
        cdef uint32_t index
        cdef Reached visit
        cdef int link
        while True:
            if self.ties.size:
                self.ties.size -= 1
                index = u32s(self.ties)[self.ties.size]
            elif self.queue.take():
                index, self.level = self.queue.item, max(self.level, self.queue.key)
            else:
                return self.beyond
            if self.level > self.beyond:
                return self.beyond
            visit = (<Reached*>self.visits.data)[index]
            if visit.replaced:
                continue
            link = next_link(self.bounds, visit.move)
            if not link or (
                visit.move.cost == 0
                and is_clear(self.partial, self.tip, link, visit.move.node, visit.tail)
            ):
                self.found = index
                return self.level
            if self.level > enough and self.bounds.budget.done > self.started + patience:
                return self.level
            self.branch(link, visit.move.node, visit.tail, index)


cdef bint is_clear(
    Partial partial, int tip, int link, uint32_t node, uint32_t before
) noexcept nogil:
    """Whether the tables' best way from `node` is known to avoid the nodes barred to `tip`."""
    cdef const CostTable* table
    cdef uint32_t _
    for _ in range(partial.bounds.graph.node_rows):
        if not link:
            return True
        table = &partial.bounds.steps[link].costs
        if not has_row(table, node) or table.labels[node].origin == before:
            return False
        node, before = table.labels[node].origin, node
        if is_barred(partial, tip, node):
            return False
        if below(partial.bounds, link, node, before) <= passing(partial.bounds, link, node, before):
            link = next_link(partial.bounds, Move(0, node, NONE, link, True))
    return False
