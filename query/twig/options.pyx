"""The moves open to a partial match, each with a quick bound on the matches that make it.

Invariant: of parallel edges only one is listed: a paid one if there is any, else the cheapest.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.workspace cimport is_marked
from wgsdb.query.twig.bounds cimport StepBounds, below, least, passing
from wgsdb.query.twig.partial cimport MadeMove, Tip, is_barred, unpaid
from wgsdb.query.twig.ways cimport Way
from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.sorting cimport Entry, sort_entries
from wgsdb.storage.containers.vector cimport push


@cython.final
cdef class OpenMoves:
    """Empty `excluded` and `exclude` the moves that were made before, then `fill`."""

    def __cinit__(self, Partial partial, Ways ways):
        self.partial, self.ways = partial, ways
        self.listed, self.excluded = Vector(sizeof(Option)), Vector(sizeof(Entry))

    cdef int exclude(self, Move move) except -1 nogil:
        (<Entry*>push(self.excluded))[0] = Entry(move_key(move), 0)
        return 0

    cdef int fill(self, double level, Py_ssize_t wanted) except -1 nogil:
        """List every move whose bound is within `level`, and at least `wanted` if there are."""
        cdef const Tip* tip = &self.partial.tips[0]
        cdef double alone, bound, base = self.partial.cost + self.partial.apart
        cdef const MadeMove* hop
        cdef const Way* way
        cdef Py_ssize_t i
        cdef Move move
        sort_entries(<Entry*>self.excluded.data, self.excluded.size)
        self.listed.size, self.next_bound, self.next_alone = 0, INFINITY, INFINITY
        for i in range(self.partial.hops.size):
            hop = <MadeMove*>self.partial.hops.data + i
            if hop.tail == tip.node and first_hop(self.partial, tip.node, hop.move.node) == hop:
                move = Move(hop.move.cost, hop.move.node, hop.move.edge, tip.link, True)
                self.add(move, 0, below(self.partial.bounds, tip.link, move.node, tip.node))
                move.arrives = False
                self.add(move, 0, passing(self.partial.bounds, tip.link, move.node, tip.node))
        self.ways.open(tip.link, tip.node)
        for i in range(self.ways.count):
            way = self.ways.first + i
            if self.ways.ranked and self.listed.size >= wanted:
                alone = way.move.cost + way.rest
                bound = base + unpaid(
                    alone, tip.free, tip.after_shared + self.partial.bounds.cheapest
                )
                if bound > level:
                    self.next_bound, self.next_alone = bound, alone
                    break
            if first_hop(self.partial, tip.node, way.move.node) == NULL:
                self.add(way.move, way.move.cost, way.rest)
        return 0

    cdef int add(self, Move move, double paid, double rest) except -1 nogil:
        cdef const Tip* tip = &self.partial.tips[0]
        cdef const StepBounds* step = &self.partial.bounds.steps[tip.link]
        cdef double shared = tip.after_shared
        if rest == INFINITY or is_barred(self.partial, 0, move.node):
            return 0
        if is_excluded(self.excluded, move_key(move)) or (
            not move.arrives
            and step.hops.labels != NULL
            and self.partial.length + 1 + least(&step.hops, move.node) > step.max_hops
        ):
            return 0
        if not is_marked(self.partial.marks, move.node):
            shared += self.partial.bounds.cheapest
        cdef Option* option = <Option*>push(self.listed)
        option.move, option.rest = move, rest
        option.bound = (
            self.partial.cost + self.partial.apart + paid + unpaid(rest, tip.free, shared)
        )
        return 0

    cdef const Option* best(self, double level) noexcept nogil:
        """The least bound; among ties, the most progress, then the tables' next node."""
        cdef const Tip* tip = &self.partial.tips[0]
        cdef uint32_t after = self.partial.bounds.steps[tip.link].costs.labels[tip.node].origin
        cdef const Option* best = <Option*>self.listed.data
        cdef const Option* option
        cdef Py_ssize_t i
        for i in range(1, self.listed.size):
            option = <Option*>self.listed.data + i
            if max(option.bound, level) != max(best.bound, level):
                if option.bound < best.bound:
                    best = option
            elif option.rest != best.rest:
                if option.rest < best.rest:
                    best = option
            elif preference(option.move, after) > preference(best.move, after):
                best = option
        return best


cdef inline int preference(Move move, uint32_t after) noexcept nogil:
    return 2 * (move.node == after) + move.arrives


cdef inline const MadeMove* first_hop(Partial partial, uint32_t tail, uint32_t head) noexcept nogil:
    cdef const MadeMove* hops = <MadeMove*>partial.hops.data
    cdef Py_ssize_t i
    for i in range(partial.hops.size if is_marked(partial.marks, head) else 0):
        if hops[i].tail == tail and hops[i].move.node == head:
            return &hops[i]
    return NULL


cdef inline bint is_excluded(Vector excluded, int64_t key) noexcept nogil:
    cdef const Entry* entries = <Entry*>excluded.data
    cdef Py_ssize_t place = lower_bound(<const int64_t*>entries, excluded.size, key, sizeof(Entry))
    return place < excluded.size and entries[place].key == key
