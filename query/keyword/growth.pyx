"""Choosing which balls to grow: those whose unknown distances keep an answer from being proven.

A distance is found by growing either end, so the dearer end is spared. If every choice that is
unresolved is known, this is decided pair by pair. Otherwise it is decided by keyword: those that
can afford to grow get equal allowances, which go to their keyword nodes with the least bounds.
Invariant: at least one keyword node of an unresolved choice has its radius or its price raised.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t, uint32_t, uint64_t

from wgsdb.query.core.budget cimport spend
from wgsdb.query.keyword.balls cimport Ball
from wgsdb.query.keyword.bounds cimport NodeBounds, horizon, near_of
from wgsdb.query.keyword.keyword_nodes cimport ARC_WORK, MOST_KEYWORDS
from wgsdb.query.keyword.pool cimport Pool, choice_at, picks_at
from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.containers.sorting cimport Entry, float_key, sort_entries
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s

cdef enum:
    LEAST_QUOTA = 24
    # A ball may take this many times the arcs that it took before.
    GROWTH = 3


@cython.final
cdef class Growth:
    """For the choices of `unresolved` that may cost less than `cutoff`. False if there are none.

    Unless the branching `finished`, there may be others that it did not come to.
    """

    cdef NodeBounds bounds
    # `urgent` is the cost of the dearest unresolved choice; `complete`, whether none was left out.
    cdef double cutoff, urgent
    cdef bint complete
    # The places of the two ends of each unknown distance, and how many each place is an end of.
    cdef Vector ends, unknowns
    # The pairs of places that were looked at, and the nodes of the unresolved choices.
    cdef IntMap seen, nodes
    cdef Vector order

    def __cinit__(self, NodeBounds bounds, Pool unresolved, double cutoff, bint finished):
        cdef Py_ssize_t i
        self.bounds, self.cutoff = bounds, cutoff
        self.urgent = unresolved.limit * bounds.content.nudge
        self.complete = finished and unresolved.cutoff >= cutoff
        self.ends, self.unknowns = Vector(4), Vector(4, bounds.count)
        self.seen, self.nodes, self.order = IntMap(), IntMap(), Vector(sizeof(Entry))
        with nogil:
            for i in range(unresolved.choices.size):
                if choice_at(unresolved, i).cost < cutoff:
                    self.note(picks_at(unresolved, i), choice_at(unresolved, i).unsure)

    def __bool__(self):
        return self.ends.size > 0

    def alive(self):
        """The keyword nodes (uint32) that may yet be in a new choice below the cutoff."""
        cdef Vector kept = Vector(4)
        cdef Py_ssize_t place
        cdef uint32_t member, node
        for place in range(self.bounds.count):
            member = u32s(self.bounds.overlap.alive)[place]
            node = self.bounds.content.items[member].node
            if self.bounds.items[place].bound < self.cutoff:
                if not self.complete or map_get(self.nodes, node) != NONE:
                    push_u32(kept, member)
        return kept

    def run(self, int64_t work, int64_t least):
        """Spend up to about `work`; and `least`, even if the next levels take less."""
        with nogil:
            if self.complete:
                self.by_pair(work // ARC_WORK, least // ARC_WORK)
            else:
                self.by_keyword(work // ARC_WORK)

    cdef int note(self, const uint32_t* picks, uint32_t unsure) except -1 nogil:
        cdef uint32_t places[MOST_KEYWORDS]
        cdef uint32_t* seen
        cdef int a, b
        cdef double known
        for a in range(self.bounds.content.keywords):
            map_entry(self.nodes, self.bounds.content.items[picks[a]].node)[0] = 1
            if not unsure >> a & 1:
                continue
            places[a] = self.place_of(picks[a])
            for b in range(a):
                if not unsure >> b & 1:
                    continue
                seen = map_entry(self.seen, <uint64_t>places[a] << 32 | places[b])
                if seen[0] != NONE:
                    continue
                seen[0] = 1
                known = self.bounds.overlap.between(places[a], places[b])
                if known > horizon(
                    self.bounds,
                    self.bounds.items[places[a]].radius,
                    self.bounds.items[places[b]].radius,
                ):
                    self.add_end(places[a])
                    self.add_end(places[b])
        return 0

    cdef int add_end(self, uint32_t place) except -1 nogil:
        cdef uint32_t* unknowns = u32s(self.unknowns)
        unknowns[place] += 1
        return push_u32(self.ends, place)

    cdef uint32_t place_of(self, uint32_t member) noexcept nogil:
        return lower_bound(u32s(self.bounds.overlap.alive), self.bounds.count, member, 4)

    cdef inline Ball* ball(self, Py_ssize_t place) noexcept nogil:
        return &self.bounds.balls.items[u32s(self.bounds.overlap.alive)[place]]

    cdef inline int64_t price(self, Py_ssize_t place) except -1 nogil:
        return self.bounds.balls.price(u32s(self.bounds.overlap.alive)[place])

    cdef int by_pair(self, int64_t arcs, int64_t least) except -1 nogil:
        """Cover the unknown pairs greedily, by the ends that cost least for each pair."""
        cdef uint32_t* unknowns = u32s(self.unknowns)
        cdef int64_t cheapest = INT64_MAX
        cdef uint32_t a, b
        cdef Py_ssize_t i
        for i in range(0, self.ends.size, 2):
            a, b = u32s(self.ends)[i], u32s(self.ends)[i + 1]
            if unknowns[a] == NONE or unknowns[b] == NONE:
                continue
            if self.price(b) * unknowns[a] < self.price(a) * unknowns[b]:
                a = b
            unknowns[a] = NONE
            cheapest = min(cheapest, self.price(a))
            (<Entry*>push(self.order))[0] = Entry(self.price(a), a)
        return self.grow_in_order(max(arcs, cheapest), least)

    cdef int by_keyword(self, int64_t arcs) except -1 nogil:
        cdef int64_t prices[MOST_KEYWORDS]
        cdef int keyword, cheapest = -1, count = 0
        cdef int64_t share, least = INT64_MAX
        cdef Py_ssize_t i
        for keyword in range(self.bounds.content.keywords):
            prices[keyword] = self.list_keyword(keyword)
            count += prices[keyword] > 0
            if prices[keyword] and (cheapest < 0 or prices[keyword] < prices[cheapest]):
                cheapest = keyword
        for i in range(self.ends.size):
            if self.bounds.items[u32s(self.ends)[i]].keyword == <uint32_t>cheapest:
                least = min(least, self.price(u32s(self.ends)[i]))
        arcs = max(arcs // (count - 1), least)
        for keyword in range(self.bounds.content.keywords):
            if keyword == cheapest or 0 < prices[keyword] <= arcs:
                self.list_keyword(keyword)
                share = min(arcs, max(GROWTH * prices[keyword], arcs // 4))
                self.grow_in_order(share, share)
        return 0

    cdef int64_t list_keyword(self, int keyword) except -1 nogil:
        """List the members that may need to grow, and price the urgent; 0 if none is unresolved."""
        cdef int64_t price = 0
        cdef bint needed = False
        cdef Py_ssize_t place
        cdef double bound
        self.order.size = 0
        for place in range(self.bounds.starts[keyword], self.bounds.starts[keyword + 1]):
            needed |= u32s(self.unknowns)[place] > 0
            bound = -INFINITY if u32s(self.unknowns)[place] else self.bounds.items[place].unknown
            if bound < self.cutoff:
                (<Entry*>push(self.order))[0] = Entry(float_key(bound), place)
            if bound <= self.urgent:
                price += max(self.price(place), 2 * self.ball(place).arcs, LEAST_QUOTA // 4)
        return price if needed else 0

    cdef int grow_in_order(self, int64_t arcs, int64_t shared) except -1 nogil:
        """Grow the listed balls while `arcs` last. Each may take its part of `shared` at least."""
        cdef int64_t even = max(shared // self.order.size, <int64_t>LEAST_QUOTA)
        cdef double reach[MOST_KEYWORDS]
        cdef Py_ssize_t i, place
        sort_entries(<Entry*>self.order.data, self.order.size)
        spend(self.bounds.content.budget, 4 * self.order.size)
        for i in range(self.order.size):
            place = (<Entry*>self.order.data)[i].item
            if self.price(place) <= arcs:
                self.fill_reach(place, reach)
                arcs -= self.bounds.balls.grow(
                    u32s(self.bounds.overlap.alive)[place],
                    max(self.price(place), GROWTH * self.ball(place).arcs, even),
                    reach,
                )
        return 0

    cdef void fill_reach(self, Py_ssize_t place, double* reach) noexcept nogil:
        """How far from this keyword node each keyword's can be in a choice below the cutoff."""
        cdef int keyword, keywords = self.bounds.content.keywords
        cdef double slack = self.cutoff * self.bounds.content.nudge - self.bounds.items[place].star
        for keyword in range(keywords):
            # By the triangle inequality, a pair is paid for again by every other keyword.
            reach[keyword] = min(
                near_of(self.bounds, place)[keyword] + slack,
                self.cutoff * self.bounds.content.nudge / (keywords - 1),
            )
