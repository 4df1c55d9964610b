"""Improving answers by swaps: one keyword gets another node, and the others keep theirs.

Cost: one bounded search from each node of each answer that is tried, shared between answers.
"""

from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.search cimport Search, distance_to, settle
from wgsdb.query.keyword.keyword_nodes cimport ARC_WORK, MOST_KEYWORDS, KeywordNodes
from wgsdb.query.keyword.pool cimport Pool
from wgsdb.storage.containers.vector cimport Vector, doubles, u32_vector, u32s
from wgsdb.storage.graph.view cimport FORWARD


def improve_by_swaps(Pool best):
    """Try the swaps of each choice, cheapest first, until none is left."""
    cdef KeywordNodes content = best.content
    cdef Search search = Search(content.graph, False, False)
    cdef const double* rows[MOST_KEYWORDS]
    cdef Vector picks
    held = content.budget.reserve("ask for fewer answers")
    known, tried = {}, set()
    while untried := [choice for _, choice in best.items() if choice not in tried]:
        for choice in untried[:len(untried) // 4 + 1]:
            tried.add(choice)
            for keyword, member in enumerate(choice):
                if content.node(member) not in known:
                    held.add(8 * content.count)
                    known[content.node(member)] = distances_from(best, search, member)
                rows[keyword] = doubles(known[content.node(member)])
            picks = u32_vector(choice)
            with nogil:
                offer_swaps(content, best, u32s(picks), rows)


cdef Vector distances_from(Pool best, Search search, uint32_t member):
    """The distance (float64) to each keyword node, or infinity if no answer can have that pair."""
    cdef KeywordNodes content = best.content
    cdef Vector row = Vector(8, content.count)
    cdef int64_t arcs = 0
    cdef uint32_t i
    with nogil:
        search.reset()
        search.limit = min(search.limit, best.limit / (content.keywords - 1) * content.nudge)
        search.add_source(content.items[member].node, content.items[member].half, 0)
        while settle(search) and search.distance + content.cheapest_arc <= search.limit:
            arcs += search.graph.degree(search.node, FORWARD)
            search.expand()
        for i in range(content.count):
            doubles(row)[i] = distance_to(search, content.items[i].node) + content.items[i].half
        spend(content.budget, ARC_WORK * (arcs + content.count))
    return row


cdef int offer_swaps(
    KeywordNodes content, Pool best, uint32_t* picks, const double** rows
) except -1 nogil:
    cdef double without[MOST_KEYWORDS]
    cdef uint32_t i, kept
    cdef int keyword, a, b
    cdef double cost
    for keyword in range(content.keywords):
        without[keyword] = 0
        for a in range(content.keywords):
            for b in range(a):
                without[keyword] += rows[a][picks[b]] if keyword != a and keyword != b else 0
    spend(content.budget, <int64_t>content.count * content.keywords)
    for i in range(content.count):
        keyword = content.items[i].keyword
        cost = without[keyword]
        for a in range(content.keywords):
            cost += rows[a][i] if a != keyword else 0
        kept, picks[keyword] = picks[keyword], i
        best.offer(picks, cost, 0)
        picks[keyword] = kept
    return 0
