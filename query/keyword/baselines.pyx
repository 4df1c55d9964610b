"""What Kargar, Golab, Srivastava, Szlichta and Zihayat, "Effective Keyword Search over Weighted
Graphs", ran in their experiments, with nothing added: Algorithm 2 on 2-hop labels, and exhaustive
search.

Cost: a distance query for each connection node and each keyword node; and the product of the
numbers of each keyword's nodes.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.search cimport Search
from wgsdb.query.keyword.keyword_nodes cimport MOST_KEYWORDS, KeywordNodes
from wgsdb.query.keyword.pool cimport Pool
from wgsdb.query.keyword.swaps cimport distances_from
from wgsdb.query.paths.hubs.labels cimport Labels
from wgsdb.storage.containers.vector cimport Vector, doubles, u32_vector, u32s
from wgsdb.storage.graph.view cimport admits_node


def connect_on_labels(Pool stars, Labels labels, bint content_only, dict stats):
    """Offer each connection node's nearest keyword nodes, at the sum of their distances.

    Nodes that are farther apart than the labels' `max_distance` count as not connected.
    """
    cdef KeywordNodes content = stars.content
    cdef Vector nodes = None
    cdef Py_ssize_t i, count = content.graph.node_rows
    cdef int64_t tried = 0
    cdef uint32_t node
    if content_only:
        nodes = u32_vector(sorted({content.items[i].node for i in range(content.count)}))
        count = nodes.size
    try:
        with nogil:
            for i in range(count):
                node = u32s(nodes)[i] if content_only else i
                if admits_node(content.graph, node):
                    propose(stars, labels, node)
                    tried += 1
    finally:
        stats.update(connection_nodes=tried, distance_queries=tried * content.count)


cdef int propose(Pool stars, Labels labels, uint32_t node) except -1 nogil:
    cdef uint32_t picks[MOST_KEYWORDS]
    cdef uint32_t member, hub
    cdef double distance, least, total = 0
    cdef int keyword
    for keyword in range(stars.content.keywords):
        least = INFINITY
        for member in range(stars.content.starts[keyword], stars.content.starts[keyword + 1]):
            distance = labels.between(node, stars.content.items[member].node, &hub)
            if distance <= labels.max_distance:
                distance += stars.content.items[member].half
                if distance < least:
                    least, picks[keyword] = distance, member
        total += least
    spend(stars.content.budget, stars.content.count)
    return stars.offer(picks, total, 0)


def try_every_choice(Pool best, Labels labels, dict stats):
    """Offer each choice of a node per keyword. Distances come from `labels`, or from searches."""
    cdef KeywordNodes content = best.content
    cdef Search search = Search(content.graph, False, False)
    cdef Pool unlimited = Pool(content, 1)
    # The last keyword needs no rows of its own.
    cdef uint32_t member, count = content.starts[content.keywords - 1]
    cdef uint32_t picks[MOST_KEYWORDS]
    cdef int64_t tried = 0
    held = content.budget.reserve("use another method")
    held.add(8 * <int64_t>count * content.count)
    cdef Vector rows = Vector(8), row
    for member in range(count):
        if labels is not None and labels.max_distance == INFINITY:
            row = looked_up(content, labels, member)
        else:
            row = distances_from(unlimited, search, member)
        rows.extend(row.data, row.size)
    try:
        with nogil:
            choose(best, doubles(rows), picks, 0, 0, &tried)
    finally:
        stats["combinations"] = tried


cdef Vector looked_up(KeywordNodes content, Labels labels, uint32_t member):
    """The distance (float64) to each node of a later keyword."""
    cdef Vector row = Vector(8, content.count)
    cdef uint32_t other, hub
    with nogil:
        for other in range(content.starts[content.items[member].keyword + 1], content.count):
            doubles(row)[other] = (
                labels.between(content.items[member].node, content.items[other].node, &hub)
                + content.items[member].half + content.items[other].half
            )
    return row


cdef int choose(
    Pool best, const double* rows, uint32_t* picks, int keyword, double cost, int64_t* tried
) except -1 nogil:
    """Go on from the picks of the keywords before `keyword`, whose pairs add up to `cost`."""
    cdef uint32_t member
    cdef double total
    cdef int other
    if keyword == best.content.keywords:
        tried[0] += 1
        return best.offer(picks, cost, 0)
    for member in range(best.content.starts[keyword], best.content.starts[keyword + 1]):
        picks[keyword], total = member, cost
        for other in range(keyword):
            total += rows[<size_t>picks[other] * best.content.count + member]
        spend(best.content.budget, 1)
        choose(best, rows, picks, keyword + 1, total, tried)
    return 0
