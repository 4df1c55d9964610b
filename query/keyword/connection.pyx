"""Connection nodes: Algorithm 2 of Kargar, Golab, Srivastava, Szlichta and Zihayat, "Effective
Keyword Search over Weighted Graphs".

Each node proposes its nearest node of each keyword, and the k sets with the least sums of
distances win. The first costs less than twice the optimum. Where the paper measures every node
against every keyword node, one search per keyword grows until no unfinished node can still win.

Cost: at most one search of the graph per keyword.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.search cimport frontier, settle
from wgsdb.query.core.workspace cimport Label, is_marked, mark
from wgsdb.query.keyword.keyword_nodes cimport ARC_WORK, KeywordNode
from wgsdb.storage.containers.vector cimport push_u32, u32s
from wgsdb.storage.graph.view cimport FORWARD

cdef enum:
    FIRST_ARCS = 64


@cython.final
cdef class Connections:
    """If `content_only`, only keyword nodes are connection nodes."""

    def __cinit__(self, KeywordNodes content, bint content_only):
        cdef uint32_t i
        cdef KeywordNode member
        self.content, self.content_only = content, content_only
        self.tally, self.met = Workspace(content.graph.node_rows), Vector(4)
        self.owned = [Search(content.graph, False, False) for _ in range(content.keywords)]
        for i, search in enumerate(self.owned):
            self.searches[i] = <void*>search
        with nogil:
            for i in range(content.count):
                member = content.items[i]
                (<Search>self.searches[member.keyword]).add_source(member.node, member.half, i)
                self.meet(member.node)

    def run(self, Pool stars):
        """Fill `stars` with the best proposals, each at its sum of distances."""
        cdef int keyword
        cdef int64_t arcs = FIRST_ARCS
        with nogil:
            while True:
                for keyword in range(self.content.keywords):
                    self.advance(<Search>self.searches[keyword], arcs, stars)
                    self.frontiers[keyword] = frontier(<Search>self.searches[keyword])
                if self.least_unfinished() >= stars.cutoff:
                    break
                arcs += arcs // 2

    cdef int meet(self, uint32_t node) except -1 nogil:
        if not is_marked(self.tally, node):
            mark(self.tally, node)
            self.tally.labels[node].origin = 0
            push_u32(self.met, node)
        return 0

    cdef int advance(self, Search search, int64_t arcs, Pool stars) except -1 nogil:
        cdef int64_t done = 0
        cdef Label* label
        while done < arcs and settle(search):
            done += 1 + search.graph.degree(search.node, FORWARD)
            search.expand()
            if self.content_only and not is_marked(self.tally, search.node):
                continue
            self.meet(search.node)
            label = &self.tally.labels[search.node]
            label.origin += 1
            if label.origin == <uint32_t>self.content.keywords:
                self.offer(search.node, stars)
        return spend(self.content.budget, ARC_WORK * done)

    cdef int offer(self, uint32_t node, Pool stars) except -1 nogil:
        cdef uint32_t picks[MOST_KEYWORDS]
        cdef double total = 0
        cdef int keyword
        for keyword in range(self.content.keywords):
            total += (<Search>self.searches[keyword]).space.labels[node].distance
            picks[keyword] = (<Search>self.searches[keyword]).space.labels[node].origin
        self.proposed += 1
        return stars.offer(picks, total, 0)

    cdef double least_unfinished(self) except -1 nogil:
        """A lower bound on the sum of any node that has not yet made its proposal."""
        cdef double total = 0, least
        cdef Py_ssize_t i
        cdef int keyword
        for keyword in range(self.content.keywords):
            total += self.frontiers[keyword]
        least = INFINITY if self.content_only else total
        spend(self.content.budget, self.met.size)
        for i in range(self.met.size):
            if self.tally.labels[u32s(self.met)[i]].origin < <uint32_t>self.content.keywords:
                total = 0
                for keyword in range(self.content.keywords):
                    total += keyword_distance(self, keyword, u32s(self.met)[i])
                least = min(least, total)
        return least
