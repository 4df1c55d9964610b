"""A ball around each keyword node: the nodes that a search from it has reached so far.

Two balls that share a node show a way between their keyword nodes. If it is no longer than their
radii and one arc, it is the shortest; otherwise that sum is a lower bound. A 2-hop label is
such a ball too, with no search and no radius short of `max_distance`.

A ball grows by whole levels of equal distance, and stops before a level that costs more than
its quota, so two balls meet at a hub without reading its arcs.
Cost: growing searches again from the start, which is amortised by growing geometrically.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport reserve, spend
from wgsdb.query.core.search cimport distance_to, frontier, relax, settle
from wgsdb.query.core.workspace cimport Label, Link, is_marked
from wgsdb.query.keyword.connection cimport keyword_distance
from wgsdb.query.keyword.keyword_nodes cimport ARC_WORK, KeywordNode
from wgsdb.query.paths.hubs.labels cimport Hop, Labels
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport push, push_u32, u32_list, u32s
from wgsdb.storage.graph.tables cimport Ends, read_ends
from wgsdb.storage.graph.view cimport FORWARD, Cursor, next_arc, open_arcs, prefetch_arcs

from wgsdb.query.core.found import Found

ADVICE = "use method 'auto', or build the hubs index"

cdef enum:
    SAMPLED_LABELS = 8


@cython.final
cdef class Balls:
    """They start as the keyword nodes alone."""

    def __cinit__(self, KeywordNodes content):
        cdef uint32_t i
        cdef KeywordNode member
        self.content, self.gap = content, content.cheapest_arc
        self.storage = Vector(sizeof(Ball), content.count)
        self.items = <Ball*>self.storage.data
        self.reached = Vector(sizeof(BallNode), content.count)
        self.level, self.held = Vector(4), content.budget.reserve(ADVICE)
        self.search = Search(content.graph, False, False)
        for i in range(content.count):
            member = content.items[i]
            self.items[i] = Ball(member.half, 0, 1, i, 1)
            (<BallNode*>self.reached.data)[i] = BallNode(member.half, member.node, NONE)

    def label_work(self, Labels labels, Vector content):
        """About the work of using labels. It grows faster than they, as all share some hubs."""
        cdef Py_ssize_t i, hops = 0, count = min(content.size, <Py_ssize_t>SAMPLED_LABELS)
        for i in range(count):
            node = self.content.items[u32s(content)[i * content.size // count]].node
            hops += labels.outgoing.length(node)
        return ARC_WORK * hops * content.size // max(count, 1) * (1 + content.size // 256)

    def read_labels(self, Labels labels, Vector content):
        """Make the labels of `content` their balls. No other ball may be used from then on."""
        cdef Vector label = Vector(sizeof(Hop))
        cdef Py_ssize_t i, j
        cdef KeywordNode member
        cdef Hop hop
        cdef BallNode* entry
        self.are_labels, self.gap, self.reached.size = True, 0, 0
        with nogil:
            for i in range(content.size):
                member, label.size = self.content.items[u32s(content)[i]], 0
                labels.outgoing.read_into(member.node, label)
                spend(self.content.budget, ARC_WORK * label.size)
                reserve(self.held, label.size * sizeof(BallNode))
                self.items[u32s(content)[i]] = Ball(
                    member.half + labels.max_distance / 2, 0, 0, self.reached.size, label.size
                )
                for j in range(label.size):
                    hop = (<Hop*>label.data)[j]
                    if hop.hub >= self.content.graph.node_rows:
                        labels.outgoing.items.damaged("a hub is no node")
                    entry = <BallNode*>push(self.reached)
                    entry[0] = BallNode(member.half + hop.distance, hop.hub, NONE)

    def path(self, uint32_t a, uint32_t b):
        """A cheapest path between two keyword nodes, if their balls prove one; else None."""
        cdef BallNode* reached = reached_by(self, b)
        cdef double best = INFINITY
        cdef uint32_t meeting = NONE
        cdef Py_ssize_t i
        cdef Vector nodes = Vector(4), edges = Vector(4)
        if self.are_labels or self.guide is not None:
            return None
        self.spread(a)
        for i in range(self.items[b].size):
            if reached[i].distance + distance_to(self.search, reached[i].node) < best:
                best = reached[i].distance + distance_to(self.search, reached[i].node)
                meeting = reached[i].node
        if meeting == NONE or best > self.items[a].radius + self.items[b].radius + self.gap:
            return None
        self.walk(meeting, nodes, edges)
        first_nodes, first_edges = u32_list(nodes)[::-1], u32_list(edges)[::-1]
        nodes.size = edges.size = 0
        self.spread(b)
        self.walk(meeting, nodes, edges)
        last_nodes, last_edges = u32_list(nodes), u32_list(edges)
        # Over arcs that cost nothing, the two halves can share more than the meeting.
        places = {node: place for place, node in enumerate(last_nodes)}
        for i, node in enumerate(first_nodes):
            if node in places:
                cut = places[node]
                return Found(
                    best, first_nodes[:i] + last_nodes[cut:], first_edges[:i] + last_edges[cut:]
                )

    cdef int64_t grow(self, uint32_t member, int64_t quota, const double* reach) except -1 nogil:
        """Grow a ball as far as `quota` arcs allow, and return how many it took.

        With a guide, it keeps the nodes by which some other keyword j lies within `reach[j]`.
        """
        cdef KeywordNode own = self.content.items[member]
        cdef Ball* ball = &self.items[member]
        cdef int64_t arcs
        ball[0] = Ball(0, 0, 0, self.reached.size, 0)
        self.search.reset()
        add_reached(self, ball, BallNode(own.half, own.node, NONE))
        while True:
            ball.radius = frontier(self.search)
            arcs = self.take_level(quota - ball.arcs)
            if arcs <= 0:
                break
            ball.arcs += arcs
            self.expand_level(ball, own.keyword, reach)
        ball.size = self.reached.size - ball.start
        spend(self.content.budget, ARC_WORK * ball.arcs + 16)
        reserve(self.held, ball.size * sizeof(BallNode))
        return ball.arcs

    cdef int64_t price(self, uint32_t member) except -1 nogil:
        """The arcs that a ball will have taken once its radius has grown again."""
        cdef Ball* ball = &self.items[member]
        cdef BallNode* reached = reached_by(self, member)
        cdef Py_ssize_t i
        if not ball.price:
            ball.price = ball.arcs
            for i in range(ball.size):
                if reached[i].distance == ball.radius:
                    ball.price += 1 + self.content.graph.degree(reached[i].node, FORWARD)
        return ball.price

    cdef int64_t take_level(self, int64_t quota) except -2 nogil:
        """Settle the nearest nodes and count their arcs; -1 if those are more than `quota`."""
        cdef double distance = frontier(self.search)
        cdef int64_t arcs = 0
        self.level.size = 0
        while frontier(self.search) == distance and settle(self.search):
            push_u32(self.level, self.search.node)
            arcs += 1 + self.content.graph.degree(self.search.node, FORWARD)
            if arcs > quota:
                return -1
        return arcs

    cdef int expand_level(self, Ball* ball, uint32_t keyword, const double* reach) except -1 nogil:
        cdef Cursor arc
        cdef Py_ssize_t i
        cdef double distance, start = self.search.distance
        for i in range(self.level.size):
            prefetch_arcs(
                self.search.graph, u32s(self.level)[min(i + 4, self.level.size - 1)], FORWARD
            )
            open_arcs(self.search.graph, &arc, u32s(self.level)[i], FORWARD)
            while next_arc(self.search.graph, &arc):
                distance = start + arc.cost
                if distance >= distance_to(self.search, arc.node):
                    continue
                if self.guide is None or self.leads_on(arc.node, distance, keyword, reach):
                    add_reached(self, ball, BallNode(distance, arc.node, arc.edge))
        return 0

    cdef bint leads_on(
        self, uint32_t node, double distance, uint32_t keyword, const double* reach
    ) noexcept nogil:
        cdef uint32_t other
        for other in range(<uint32_t>self.content.keywords):
            if other != keyword:
                if distance + keyword_distance(self.guide, other, node) <= reach[other]:
                    return True
        return False

    cdef void spread(self, uint32_t member) noexcept nogil:
        """Put a ball back into the search's workspace."""
        cdef BallNode* reached = reached_by(self, member)
        cdef Py_ssize_t i
        self.search.reset()
        for i in range(self.items[member].size):
            self.search.space.labels[reached[i].node] = Label(
                reached[i].distance, self.search.space.stamp, reached[i].edge
            )

    cdef int walk(self, uint32_t node, Vector nodes, Vector edges) except -1 nogil:
        """Append the way from `node` to the keyword node of the ball that was spread last."""
        cdef Ends ends
        cdef uint32_t edge = self.search.space.labels[node].origin
        push_u32(nodes, node)
        while edge != NONE:
            read_ends(self.content.graph.tables, edge, &ends)
            node = ends.target if ends.source == node else ends.source
            if ends.source == NONE or not is_marked(self.search.space, node):
                self.content.graph.tables.edges.damaged("an edge does not match its arc")
            push_u32(edges, edge)
            push_u32(nodes, node)
            edge = self.search.space.labels[node].origin
        return 0


cdef inline int add_reached(Balls balls, Ball* ball, BallNode entry) except -1 nogil:
    """Give the growing ball a shorter way to a node. A node's origin is its place in the ball."""
    if is_marked(balls.search.space, entry.node):
        balls.search.origin = balls.search.space.labels[entry.node].origin
    else:
        balls.search.origin = balls.reached.size - ball.start
        push(balls.reached)
    (<BallNode*>balls.reached.data)[ball.start + balls.search.origin] = entry
    return relax(balls.search, entry.node, entry.distance, Link(NONE, NONE), 0)
