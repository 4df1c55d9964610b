"""Choosing which balls to grow: those whose unknown distances keep an answer from being proven.

The keywords in doubt get equal allowances, so a rare word's few balls grow far and a common
word's many stay small. Within a keyword, the holders with the least bounds go first.
Invariant: at least one holder of an unsure choice has its radius or its price raised.
"""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint32_t

from wgsdb.query.keyword.balls cimport Ball
from wgsdb.query.keyword.bounds cimport Bounds, near_of
from wgsdb.query.keyword.holders cimport ARC_WORK, MOST_KEYWORDS, spend
from wgsdb.query.keyword.pool cimport Pool, choice_at, picks_at
from wgsdb.storage.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.sorting cimport Entry, float_key, sort_entries
from wgsdb.storage.vector cimport Vector, push, u32s

cdef enum:
    LEAST_QUOTA = 24
    # A ball may take this many times the arcs that it took before.
    GROWTH = 3


def in_doubt(Pool hopeful):
    """Whether the cost of some choice is only a lower bound."""
    cdef Py_ssize_t place
    for place in range(hopeful.choices.size):
        if choice_at(hopeful, place).unsure and choice_at(hopeful, place).cost < INFINITY:
            return True
    return False


def grow(Bounds bounds, Pool hopeful, double cutoff, int64_t work):
    """Spend about `work` on the balls that may be in an answer cheaper than `cutoff`."""
    cdef IntMap doubted = IntMap()
    cdef Vector order = Vector(sizeof(Entry))
    cdef int64_t cheapest = INT64_MAX
    cdef uint32_t holder, keywords = 0
    cdef Py_ssize_t place
    cdef int keyword, count = 0
    with nogil:
        for place in range(hopeful.choices.size):
            if choice_at(hopeful, place).cost == INFINITY:
                continue
            for keyword in range(bounds.holders.keywords):
                if choice_at(hopeful, place).unsure >> keyword & 1:
                    holder = picks_at(hopeful, place)[keyword]
                    map_entry(doubted, holder)[0] = 1
                    cheapest = min(cheapest, bounds.balls.items[holder].price)
                    count += not keywords >> keyword & 1
                    keywords |= 1u << keyword
        for keyword in range(bounds.holders.keywords):
            if keywords >> keyword & 1:
                rank(bounds, keyword, doubted, cutoff, order)
                grow_in_order(bounds, order, cutoff, max(work // (ARC_WORK * count), cheapest))


cdef int rank(
    Bounds bounds, int keyword, IntMap doubted, double cutoff, Vector order
) except -1 nogil:
    cdef Py_ssize_t place
    order.size = 0
    for place in range(bounds.starts[keyword], bounds.starts[keyword + 1]):
        if map_get(doubted, u32s(bounds.overlap.alive)[place]) != NONE:
            (<Entry*>push(order))[0] = Entry(INT64_MIN, place)
        elif bounds.items[place].unknown < cutoff:
            (<Entry*>push(order))[0] = Entry(float_key(bounds.items[place].unknown), place)
    sort_entries(<Entry*>order.data, order.size)
    return spend(bounds.holders, 4 * order.size)


cdef int grow_in_order(Bounds bounds, Vector order, double cutoff, int64_t arcs) except -1 nogil:
    cdef int64_t even = max(arcs // order.size, <int64_t>LEAST_QUOTA)
    cdef double reach[MOST_KEYWORDS]
    cdef Py_ssize_t i, place
    cdef uint32_t holder
    cdef int keyword
    cdef Ball ball
    for i in range(order.size):
        place = (<Entry*>order.data)[i].item
        holder = u32s(bounds.overlap.alive)[place]
        ball = bounds.balls.items[holder]
        if ball.price > arcs:
            continue
        for keyword in range(bounds.holders.keywords):
            # By the triangle inequality, a pair is paid for again by every other keyword.
            reach[keyword] = bounds.holders.nudge * min(
                cutoff - bounds.items[place].star + near_of(bounds, place)[keyword],
                cutoff / (bounds.holders.keywords - 1),
            )
        arcs -= bounds.balls.grow(holder, max(ball.price, GROWTH * ball.arcs, even), reach)
    return 0
