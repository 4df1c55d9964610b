"""Improving answers by swaps: one keyword gets another holder, and the others keep theirs.

Cost: one bounded search from each node of each answer that is tried, shared between answers.
"""

from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.core.search cimport Search, distance_to, settle
from wgsdb.query.keyword.keyword_nodes cimport ARC_WORK, MOST_KEYWORDS, Holders, spend
from wgsdb.query.keyword.pool cimport Pool
from wgsdb.storage.containers.vector cimport Vector, doubles, u32_vector, u32s


def improve_by_swaps(Pool best, int64_t work):
    """Try the swaps of each choice, cheapest first, until none is left or `work` is spent."""
    cdef Holders holders = best.holders
    cdef Search search = Search(holders.graph, False, False)
    cdef const double* rows[MOST_KEYWORDS]
    cdef Vector picks
    cdef int64_t stop = holders.work + work
    known, tried = {}, set()
    while untried := [choice for _, choice in best.items() if choice not in tried]:
        for choice in untried[:len(untried) // 4 + 1]:
            if holders.work >= stop:
                return
            tried.add(choice)
            for keyword, holder in enumerate(choice):
                if holders.node(holder) not in known:
                    known[holders.node(holder)] = distances_from(best, search, holder)
                rows[keyword] = doubles(known[holders.node(holder)])
            picks = u32_vector(choice)
            with nogil:
                offer_swaps(holders, best, u32s(picks), rows)


cdef Vector distances_from(Pool best, Search search, uint32_t holder):
    """The distance (float64) to each holder, or infinity if no answer can have that pair."""
    cdef Holders holders = best.holders
    cdef Vector row = Vector(8, holders.count)
    cdef int64_t arcs = search.graph.reader.edges
    cdef uint32_t i
    with nogil:
        search.reset()
        search.limit = min(search.limit, best.limit / (holders.keywords - 1) * holders.nudge)
        search.add_source(holders.items[holder].node, holders.items[holder].half, 0)
        while settle(search) and search.distance + holders.cheapest_arc <= search.limit:
            search.expand()
        for i in range(holders.count):
            doubles(row)[i] = distance_to(search, holders.items[i].node) + holders.items[i].half
        spend(holders, ARC_WORK * (search.graph.reader.edges - arcs + holders.count))
    return row


cdef int offer_swaps(
    Holders holders, Pool best, uint32_t* picks, const double** rows
) except -1 nogil:
    cdef double without[MOST_KEYWORDS]
    cdef uint32_t i, kept
    cdef int keyword, a, b
    cdef double cost
    for keyword in range(holders.keywords):
        without[keyword] = 0
        for a in range(holders.keywords):
            for b in range(a):
                without[keyword] += rows[a][picks[b]] if keyword != a and keyword != b else 0
    spend(holders, <int64_t>holders.count * holders.keywords)
    for i in range(holders.count):
        keyword = holders.items[i].keyword
        cost = without[keyword]
        for a in range(holders.keywords):
            cost += rows[a][i] if a != keyword else 0
        kept, picks[keyword] = picks[keyword], i
        best.offer(picks, cost, 0)
        picks[keyword] = kept
    return 0
