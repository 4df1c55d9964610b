"""The nearest nodes of some sort: one search, paused at each.

Cost: O(m log m) for the m arcs of the nodes that are nearer than the last one given.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from wgsdb.query.core.search cimport Search, settle
from wgsdb.query.core.workspace cimport Workspace, is_marked, mark
from wgsdb.query.paths.constrained cimport ConstrainedSearch
from wgsdb.query.paths.shortest cimport trace_meeting
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.containers.vector cimport Vector, u32_list, u32s
from wgsdb.storage.graph.columns cimport Column, read_key
from wgsdb.storage.graph.view cimport Graph

from wgsdb.query.core.found import Found
from wgsdb.storage.file.catalog import NODE_KIND
from wgsdb.storage.graph.ragged import Ragged
from wgsdb.storage.graph.tables import NODES_BY_KIND


@cython.final
cdef class Nearest:
    """An iterator of cheapest paths from `source` to other nodes, nearest first.

    If given, the nodes must be `among` those of a uint32 vector, and have one of the `kinds`.
    """

    cdef Search search
    cdef ConstrainedSearch limited
    cdef Workspace wanted
    cdef Column kind
    cdef IntMap kinds
    cdef uint32_t node
    cdef double distance
    cdef Py_ssize_t left  # At most this many are still to be found.

    def __cinit__(
        self, Graph graph, uint32_t source, Vector among, kinds, max_hops, double cutoff
    ):
        cdef Py_ssize_t i
        self.left = graph.node_rows
        if kinds is not None:
            self.kinds, by_kind = IntMap(), graph.reader.view(Ragged, NODES_BY_KIND, 4)
            self.kind = graph.reader.view(Column, NODE_KIND) if kinds else None
            self.left = 0
            for code in kinds:
                map_entry(self.kinds, code)[0] = 1
                self.left += by_kind.length(code)
        if among is not None:
            self.wanted = Workspace(graph.node_rows)
            self.left = min(self.left, among.size)
            for i in range(among.size):
                mark(self.wanted, u32s(among)[i])
        if max_hops is None:
            self.search = Search(graph)
            self.search.limit = min(cutoff, self.search.limit)
            started = self.search.add_source(source, 0, 0) and settle(self.search)
        else:
            self.limited = ConstrainedSearch(graph, max_hops, cutoff)
            self.limited.add_source(source, 0)
            started = self.limited.advance()
        self.left = self.left - self.fits(source) if self.left and started else 0

    def __iter__(self):
        return self

    def __next__(self):
        cdef Vector nodes = Vector(4), edges = Vector(4)
        with nogil:
            while self.left and not nodes.size:
                if not self.advance():
                    self.left = 0
                elif self.fits(self.node):
                    self.left -= 1
                    if self.limited is None:
                        trace_meeting(self.search, None, self.node, nodes, edges)
                    else:
                        self.limited.trace(nodes, edges)
        if not nodes.size:
            raise StopIteration
        return Found(self.distance, u32_list(nodes), u32_list(edges))

    cdef int advance(self) except -1 nogil:
        """Settle the next node. Returns 0 if there is none."""
        if self.limited is None:
            self.search.expand()
            if not settle(self.search):
                return 0
            self.node, self.distance = self.search.node, self.search.distance
        elif self.limited.advance():
            self.node = self.limited.labels[self.limited.current].node
            self.distance = self.limited.labels[self.limited.current].cost
        else:
            return 0
        return 1

    cdef int fits(self, uint32_t node) except -1 nogil:
        cdef int64_t code
        if self.wanted is not None and not is_marked(self.wanted, node):
            return 0
        if self.kind is None:
            return 1
        return read_key(self.kind, node, &code) and map_get(self.kinds, code) != NONE
