"""PageRank from seeds, by local push (Andersen, Chung and Lang, "Local Graph Partitioning using
PageRank Vectors").

A node has a rank and a residual, which starts as its share. A push turns `1 - damping` of the
residual into rank and passes the rest along the node's arcs, or to the seeds if it has none.
Nodes are pushed in rounds, until no residual is above `tolerance` for each stored arc of its node.
A score is rank plus residual, so the scores add up to 1.

Cost: O(1 / (tolerance * (1 - damping))) arcs, whatever the size of the graph.
Invariant: true PageRank is the ranks plus the PageRank of the residuals. That differs from the
residuals themselves by at most twice `damping` times their sum, which bounds the error.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, uint32_t

from wgsdb.query.core.top_nodes cimport TopNodes
from wgsdb.query.core.workspace cimport Label, Workspace, is_marked
from wgsdb.query.pagerank.strength cimport strength_of, total_strength
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, doubles, push, push_u32, u32_vector, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport FORWARD, Cursor, Graph, next_arc, open_arcs

# The default tolerance. Seeds with many arcs get a finer one: this much for all their arcs.
cdef double TOLERANCE = 1e-6, TOLERANCE_OF_SEEDS = 1e-3


cdef struct Pushed:
    double rank
    double strength  # Of all the node's arcs.


@cython.final
cdef class LocalPush:
    """In a node's label, `distance` is its residual and `origin` its number of arcs, which is
    taken as 1 until the node is first queued. Its link's `parent` is its place in `pushed`."""

    cdef Graph graph
    cdef Workspace space
    cdef Vector seeds, shares, reached, pushed, queue
    cdef double damping, tolerance

    def __cinit__(self, Graph graph, dict shares, double damping, tolerance):
        cdef Py_ssize_t arcs = 1
        self.graph, self.damping, self.space = graph, damping, Workspace(graph.node_rows)
        self.reached, self.queue, self.pushed = Vector(4), Vector(4), Vector(sizeof(Pushed))
        self.seeds, self.shares = u32_vector(list(shares)), Vector(8)
        for seed, share in shares.items():
            (<double*>push(self.shares))[0] = share
            arcs += graph.degree(seed, FORWARD)
        self.tolerance = tolerance or min(TOLERANCE, TOLERANCE_OF_SEEDS / arcs)

    cdef int run(self) except -1 nogil:
        cdef Py_ssize_t i, count
        cdef double returned = 1
        while True:
            for i in range(self.seeds.size if returned else 0):
                self.add(u32s(self.seeds)[i], returned * doubles(self.shares)[i])
            count, returned = self.queue.size, 0
            if not count:
                return 0
            tick(self.graph.reader, count + self.seeds.size)
            for i in range(count):
                self.push_node(u32s(self.queue)[i], &returned)
            self.queue.size -= count
            for i in range(self.queue.size):
                u32s(self.queue)[i] = u32s(self.queue)[count + i]

    cdef inline int add(self, uint32_t node, double amount) except -1 nogil:
        """Add to a residual, and queue the node if that takes it over its threshold."""
        cdef Label* label = &self.space.labels[node]
        if not is_marked(self.space, node):
            label[0] = Label(0, self.space.stamp, 1)
            self.space.links[node].parent = NONE
            push_u32(self.reached, node)
        cdef double before = label.distance
        label.distance += amount
        if before <= self.tolerance * label.origin < label.distance:
            push_u32(self.queue, node)
        return 0

    cdef int push_node(self, uint32_t node, double* returned) except -1 nogil:
        cdef Label* label = &self.space.labels[node]
        cdef uint32_t* place = &self.space.links[node].parent
        cdef Pushed* record
        cdef Cursor arc
        if place[0] == NONE:
            label.origin = max(1, min(self.graph.degree(node, FORWARD), <Py_ssize_t>UINT32_MAX))
            if label.distance <= self.tolerance * label.origin:
                return 0
            place[0], record = self.pushed.size, <Pushed*>push(self.pushed)
            record.rank = 0
            total_strength(self.graph, node, &record.strength)
        record = <Pushed*>self.pushed.data + place[0]
        cdef double passed = self.damping * label.distance, total = record.strength
        record.rank += label.distance - passed
        label.distance = 0
        if not total:
            returned[0] += passed
            return 0
        open_arcs(self.graph, &arc, node, FORWARD)
        while next_arc(self.graph, &arc):
            self.add(arc.node, passed * (strength_of(self.graph, &arc) / total))
        return 0

    cdef double rank_into(self, TopNodes top) except -1 nogil:
        """Offer each score, and return the bound on their error."""
        cdef double score, residual = 0
        cdef uint32_t node, place
        cdef Py_ssize_t i
        for i in range(self.reached.size):
            node = u32s(self.reached)[i]
            score, place = self.space.labels[node].distance, self.space.links[node].parent
            residual += score
            if place != NONE:
                score += (<Pushed*>self.pushed.data)[place].rank
            if score:
                top.offer(node, score)
        return 2 * self.damping * residual


def pagerank_from(Graph graph, dict shares, k, double damping, tolerance):
    """The `k` highest scores by node, and a bound on the sum of the errors of all scores.

    `graph` admits the seeds, and their `shares` add up to 1.
    """
    cdef LocalPush state = LocalPush(graph, shares, damping, tolerance)
    cdef TopNodes top = TopNodes(k)
    cdef double error
    graph.reader.ran("push")
    with nogil:
        state.run()
        error = state.rank_into(top)
    return top.scores(), error
