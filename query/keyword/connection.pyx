"""Connection nodes: Algorithm 2 of Kargar, Golab, Srivastava, Szlichta and Zihayat, "Effective
Keyword Search over Weighted Graphs".

Each node proposes its nearest holder of each keyword, and the k sets with the least sums of
distances win. The first costs less than twice the optimum. Where the paper measures every node
against every holder, one search per keyword grows until no unfinished node can still win.

Cost: at most one search of the graph per keyword.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.search cimport frontier
from wgsdb.query.core.workspace cimport Label, is_marked, mark
from wgsdb.query.keyword.keyword_nodes cimport ARC_WORK, Holder, spend
from wgsdb.storage.containers.vector cimport push_u32, u32s

cdef enum:
    FIRST_ARCS = 64


@cython.final
cdef class Connections:
    """If `content_only`, only the holders' nodes are connection nodes."""

    def __cinit__(self, Holders holders, bint content_only):
        cdef uint32_t i
        cdef Holder holder
        self.holders, self.content_only = holders, content_only
        self.tally, self.met = Workspace(holders.graph.node_rows), Vector(4)
        self.owned = [Search(holders.graph, False, False) for _ in range(holders.keywords)]
        for i, search in enumerate(self.owned):
            self.searches[i] = <void*>search
        with nogil:
            for i in range(holders.count):
                holder = holders.items[i]
                (<Search>self.searches[holder.keyword]).add_source(holder.node, holder.half, i)
                self.meet(holder.node)

    def run(self, Pool stars):
        """Fill `stars` with the best proposals, each at its sum of distances."""
        cdef int keyword
        cdef int64_t arcs = FIRST_ARCS
        with nogil:
            while True:
                for keyword in range(self.holders.keywords):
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
        cdef int64_t done = 0, start = search.graph.reader.edges + search.graph.reader.nodes
        cdef Label* label
        while done < arcs and search.step():
            done = search.graph.reader.edges + search.graph.reader.nodes - start
            if self.content_only and not is_marked(self.tally, search.node):
                continue
            self.meet(search.node)
            label = &self.tally.labels[search.node]
            label.origin += 1
            if label.origin == <uint32_t>self.holders.keywords:
                self.offer(search.node, stars)
        return spend(self.holders, ARC_WORK * done)

    cdef int offer(self, uint32_t node, Pool stars) except -1 nogil:
        cdef uint32_t picks[MOST_KEYWORDS]
        cdef double total = 0
        cdef int keyword
        for keyword in range(self.holders.keywords):
            total += (<Search>self.searches[keyword]).space.labels[node].distance
            picks[keyword] = (<Search>self.searches[keyword]).space.labels[node].origin
        return stars.offer(picks, total, 0)

    cdef double least_unfinished(self) except -1 nogil:
        """A lower bound on the sum of any node that has not yet made its proposal."""
        cdef double total = 0, least
        cdef Py_ssize_t i
        cdef int keyword
        for keyword in range(self.holders.keywords):
            total += self.frontiers[keyword]
        least = INFINITY if self.content_only else total
        spend(self.holders, self.met.size)
        for i in range(self.met.size):
            if self.tally.labels[u32s(self.met)[i]].origin < <uint32_t>self.holders.keywords:
                total = 0
                for keyword in range(self.holders.keywords):
                    total += keyword_distance(self, keyword, u32s(self.met)[i])
                least = min(least, total)
        return least
