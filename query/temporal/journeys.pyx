"""Earliest arrivals, and the fastest journey (as defined by Wu and others, "Path Problems in
Temporal Graphs").

Nodes settle by arrival, as in Dijkstra's algorithm, so edges at equal times and of no duration
need no care. Under a limit of hops the search goes by rounds instead: round h extends the
arrivals that round h - 1 improved. Latest departures are earliest arrivals against the edges, with
every moment negated. For the fastest journey the source's departures take turns, latest first,
and each goes on only where it arrives earlier than those before it.

Cost: O(m log m) for the m arcs of the nodes reached; by rounds O(m) a round. The fastest journey
may read a node again for each departure.
Invariant: a marked node's label holds, in the bytes of its distance, the best moment so far.
"""

cimport cython
from libc.stdint cimport INT64_MAX, UINT64_MAX, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.query.core.heap cimport Heap, heap_pop, heap_push, heap_top
from wgsdb.query.core.workspace cimport Label, Workspace, is_done, is_marked, mark, mark_done
from wgsdb.query.temporal.schedule cimport Schedule
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.sorting cimport Entry, sort_entries
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s
from wgsdb.storage.graph.evaluator cimport prefetch_value
from wgsdb.storage.graph.view cimport (
    BACKWARD, FORWARD, Cursor, Direction, Graph, begin_arcs, next_arc, open_arcs, prefetch_arcs,
    prefetch_rest
)

from wgsdb.query.core.found import Found

cdef int64_t EARLIEST = -INT64_MAX
cdef enum:
    # The times of this many arcs are fetched together, since edge ids are scattered.
    ARCS_AT_ONCE = 16


cdef struct Leg:
    # An edge that is taken to `node`, after the leg `parent`.
    int64_t arrival
    uint32_t node, edge, parent


@cython.final
cdef class JourneySearch:
    """With `strict`, an edge departs later than the one before it arrives, not just no earlier."""

    cdef Schedule schedule
    cdef Graph graph
    cdef Workspace space
    cdef Heap heap
    # The nodes that are marked; and by rounds the legs, whose last for a node is its `origin`.
    cdef Vector reached, legs
    # The edges from the source, and their places in that list by negated departure.
    cdef Vector first_legs, departures
    cdef Direction direction
    cdef bint strict, is_limited, by_rounds
    cdef int64_t max_hops
    cdef Py_ssize_t round_start
    # Only arrivals up to `horizon` count, and only those that take less than `record` since `left`.
    cdef uint32_t target
    cdef int64_t horizon, left
    cdef uint64_t record

    def __cinit__(self, Schedule schedule, bint strict, max_hops):
        self.schedule, self.graph, self.strict = schedule, schedule.graph, strict
        self.is_limited = max_hops is not None
        self.max_hops = INT64_MAX if max_hops is None else max_hops
        self.space, self.heap = Workspace(self.graph.node_rows), Heap()
        self.reached, self.legs = Vector(4), Vector(sizeof(Leg))
        self.first_legs, self.departures = Vector(sizeof(Leg)), Vector(sizeof(Entry))

    def arrivals(self, uint32_t source, bint backward=False):
        """The id of each other node that is reached, to its earliest arrival, earliest first.

        If `backward`, of each that reaches `source` to its latest departure, latest first.
        """
        cdef Vector order = Vector(sizeof(Entry))
        cdef Entry entry
        cdef uint32_t node
        cdef Py_ssize_t i
        with nogil:
            self.prepare(NONE, backward, self.is_limited)
            self.search_from(source)
            for i in range(1, self.reached.size):
                node = u32s(self.reached)[i]
                (<Entry*>push(order))[0] = Entry(moment_at(self.space, node), node)
            sort_entries(<Entry*>order.data, order.size)
        cdef dict found = {}
        for i in range(order.size):
            entry = (<Entry*>order.data)[i]
            id = self.graph.tables.ids.key(entry.item)
            found[id] = self.schedule.value(-entry.key if backward else entry.key)
        return found

    def journey(self, uint32_t source, uint32_t target, str best):
        """Of the best journeys between two different nodes, one of the fewest edges; or None."""
        cdef bint backward = best == "latest", fastest = best == "fastest"
        cdef int64_t departure = EARLIEST, arrival
        with nogil:
            if self.graph.may_be_negative:  # Stopping early could miss a negative duration.
                self.prepare(NONE, False, self.is_limited)
                self.search_from(source)
            if backward:
                source, target = target, source
            self.prepare(target, backward, self.is_limited)
            if fastest:
                departure = self.fastest_departure(source)
            else:
                self.search_from(source)
        if self.horizon == INT64_MAX:
            return None
        with nogil:
            arrival = self.horizon + 1
            self.prepare(target, backward, True)
            self.horizon = arrival
            self.begin(source, departure)
            while not is_marked(self.space, target) and self.next_round():
                pass
        return self.trace(target)

    cdef void prepare(self, uint32_t target, bint backward, bint by_rounds) noexcept nogil:
        self.target, self.by_rounds = target, by_rounds
        self.direction = BACKWARD if backward else FORWARD
        self.horizon, self.record = INT64_MAX, UINT64_MAX

    cdef int begin(self, uint32_t source, int64_t moment) except -1 nogil:
        """Forget every label, and be at `source` in time for an edge at `moment`."""
        self.space.reset()
        self.heap.clear()
        self.reached.size = self.legs.size = self.round_start = 0
        return self.arrive(Leg(moment - self.strict, source, NONE, NONE))

    cdef int search_from(self, uint32_t source) except -1 nogil:
        self.begin(source, EARLIEST)
        return self.spread(self.max_hops)

    cdef int spread(self, int64_t rounds) except -1 nogil:
        """Go on from the arrivals that have not been extended yet."""
        cdef uint32_t node
        while self.by_rounds and rounds and self.next_round():
            rounds -= 1
        while self.heap.size:
            node = heap_pop(self.heap)
            if not is_done(self.space, node):
                mark_done(self.space, node)
                self.extend(node, moment_at(self.space, node), NONE)
        return 0

    cdef int next_round(self) except -1 nogil:
        """Returns 0 if the last round improved nothing."""
        cdef Py_ssize_t position, first = self.round_start, stop = self.legs.size
        cdef Leg leg
        self.round_start = stop
        for position in range(first, stop):
            leg = (<Leg*>self.legs.data)[position]
            self.extend(leg.node, leg.arrival, position)
        return first < stop

    cdef int extend(self, uint32_t node, int64_t now, uint32_t leg) except -1 nogil:
        cdef Cursor arc
        cdef Cursor arcs[ARCS_AT_ONCE]
        cdef int count = 0
        if now > self.horizon:
            return 0
        if self.heap.size:
            prefetch_arcs(self.graph, heap_top(self.heap), self.direction)
        open_arcs(self.graph, &arc, node, self.direction)
        begin_arcs(self.graph, &arc)
        prefetch_rest(self.graph, &arc, self.space.labels, sizeof(Label))
        while next_arc(self.graph, &arc):
            # No edge leads to an earlier moment, so such a node needs no look at the schedule.
            if arc.cost >= 0 and self.is_reached(arc.node, now):
                continue
            prefetch_value(self.schedule.times, arc.edge)
            arcs[count] = arc
            count += 1
            if count == ARCS_AT_ONCE:
                self.offer_arcs(arcs, count, now, leg)
                count = 0
        return self.offer_arcs(arcs, count, now, leg)

    cdef inline int offer_arcs(
        self, const Cursor* arcs, int count, int64_t now, uint32_t leg
    ) except -1 nogil:
        cdef int64_t start, end
        cdef int i
        for i in range(count):
            if self.read(&arcs[i], &start, &end):
                if start > now or (start == now and not self.strict):
                    self.offer(Leg(end, arcs[i].node, arcs[i].edge, leg))
        return 0

    cdef inline int read(self, const Cursor* arc, int64_t* start, int64_t* end) except -1 nogil:
        """An arc's two moments, in the search's direction of time."""
        if not self.schedule.read(arc, start, end):
            return 0
        if self.direction == BACKWARD:
            start[0], end[0] = -end[0], -start[0]
        return 1

    cdef inline bint is_reached(self, uint32_t node, int64_t moment) noexcept nogil:
        return is_marked(self.space, node) and moment_at(self.space, node) <= moment

    cdef inline int offer(self, Leg leg) except -1 nogil:
        if leg.arrival > self.horizon or self.is_reached(leg.node, leg.arrival):
            return 0
        if self.record != UINT64_MAX:
            if self.schedule.elapsed(self.left, leg.arrival) >= self.record:
                return 0
        if leg.node == self.target:
            self.horizon = leg.arrival - 1
        return self.arrive(leg)

    cdef int arrive(self, Leg leg) except -1 nogil:
        """The heap rounds moments and the labels do not, so a near tie may reopen a node."""
        cdef bint is_new = not is_marked(self.space, leg.node)
        cdef uint32_t* last = &self.space.labels[leg.node].origin
        if is_new:
            push_u32(self.reached, leg.node)
        mark(self.space, leg.node)
        memcpy(&self.space.labels[leg.node].distance, &leg.arrival, 8)
        if not self.by_rounds:
            return heap_push(self.heap, <double>leg.arrival, leg.node)
        if is_new or last[0] < self.round_start:
            last[0] = self.legs.size
            push(self.legs)
        (<Leg*>self.legs.data)[last[0]] = leg
        return 0

    cdef int64_t fastest_departure(self, uint32_t source) except? 0 nogil:
        """Leaves `horizon` just before that journey's arrival, if there is a journey."""
        cdef int64_t before, best = EARLIEST
        cdef Py_ssize_t position = 0
        self.list_departures(source)
        cdef const Entry* order = <const Entry*>self.departures.data
        self.begin(source, EARLIEST)
        while position < self.departures.size and self.max_hops and self.record:
            # A label holds for later turns too, unless it matters how many hops it took.
            if self.by_rounds:
                self.begin(source, EARLIEST)
            mark_done(self.space, source)
            self.round_start, self.left, before = 1, -order[position].key, self.horizon
            while position < self.departures.size and -order[position].key == self.left:
                self.offer((<const Leg*>self.first_legs.data)[order[position].item])
                position += 1
            self.spread(self.max_hops - 1)
            if self.horizon < before:
                best, self.record = self.left, self.schedule.elapsed(self.left, self.horizon + 1)
        return best

    cdef int list_departures(self, uint32_t source) except -1 nogil:
        cdef Cursor arc
        cdef int64_t start, end
        self.departures.size = self.first_legs.size = 0
        open_arcs(self.graph, &arc, source, FORWARD)
        while next_arc(self.graph, &arc):
            if self.read(&arc, &start, &end):
                (<Entry*>push(self.departures))[0] = Entry(-start, self.first_legs.size)
                (<Leg*>push(self.first_legs))[0] = Leg(end, arc.node, arc.edge, 0)
        return sort_entries(<Entry*>self.departures.data, self.departures.size)

    cdef object trace(self, uint32_t node):
        cdef Leg leg = (<Leg*>self.legs.data)[self.space.labels[node].origin]
        nodes, edges = [leg.node], []
        while leg.parent != NONE:
            edges.append(leg.edge)
            leg = (<Leg*>self.legs.data)[leg.parent]
            nodes.append(leg.node)
        if self.direction == FORWARD:
            nodes.reverse()
            edges.reverse()
        return Found(len(edges), nodes, edges)


cdef inline int64_t moment_at(Workspace space, uint32_t node) noexcept nogil:
    cdef int64_t moment
    memcpy(&moment, &space.labels[node].distance, 8)
    return moment
