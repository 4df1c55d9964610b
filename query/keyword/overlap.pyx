"""Where balls meet: the nodes that lie in balls of two or more keywords, listed both ways.

The shortest known ways from one holder to all the others are then one scan of its meetings.
Cost: linear in the sizes of the balls; pairs of holders are never listed.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.workspace cimport Label, is_done, is_marked, mark_done
from wgsdb.query.keyword.balls cimport Spot, spots_of
from wgsdb.query.keyword.keyword_nodes cimport MOST_KEYWORDS, spend
from wgsdb.query.keyword.pool cimport Pool
from wgsdb.storage.containers.vector cimport doubles, push, u32s

cdef enum:
    MOST_KEPT_DISTANCES = 1 << 22


@cython.final
cdef class Overlap:
    """Of the balls of the holders that `alive` (uint32, ascending) numbers."""

    def __cinit__(self, Balls balls, Vector alive):
        cdef Py_ssize_t place
        self.holders, self.balls, self.alive = balls.holders, balls, alive
        self.space = Workspace(self.holders.graph.node_rows)
        self.holder_spans, self.meeting_spans = Vector(sizeof(Span)), Vector(sizeof(Span))
        self.holder_shares, self.meeting_shares = Vector(sizeof(Share)), Vector(sizeof(Share))
        self.nearest = Vector(sizeof(Share))
        self.rows, self.row_starts = Vector(8, alive.size), Vector(4, alive.size)
        with nogil:
            self.find_meetings()
            self.list_by_holder()
            self.list_by_meeting()
            for place in range(alive.size):
                doubles(self.rows)[place] = INFINITY
        self.space = None

    def propose(self, Pool proposals):
        """Offer each connection node's nearest holders, at an upper bound on their cost."""
        cdef uint32_t picks[MOST_KEYWORDS]
        cdef int keyword, keywords = self.holders.keywords
        cdef Py_ssize_t meeting
        cdef Share* nearest
        cdef double total
        with nogil:
            for meeting in range(self.meeting_spans.size):
                nearest, total = shares(self.nearest) + meeting * keywords, 0
                for keyword in range(keywords):
                    total += nearest[keyword].distance
                    picks[keyword] = u32s(self.alive)[nearest[keyword].other]
                if (keywords - 1) * total < proposals.cutoff:
                    proposals.offer(picks, (keywords - 1) * total, 0)

    cdef int find_meetings(self) except -1 nogil:
        """Leave each meeting done in the workspace, with its number as its origin."""
        cdef Py_ssize_t place, i, size
        cdef uint32_t holder, keyword, node
        cdef Spot* spots
        for place in range(self.alive.size):
            holder = u32s(self.alive)[place]
            spots, size = spots_of(self.balls, holder), self.balls.items[holder].size
            keyword = self.holders.items[holder].keyword
            spend(self.holders, 2 * size)
            for i in range(size):
                node = spots[i].node
                if not is_marked(self.space, node):
                    self.space.labels[node] = Label(0, self.space.stamp, keyword)
                elif not is_done(self.space, node) and self.space.labels[node].origin != keyword:
                    self.add_meeting(node)
        return 0

    cdef int add_meeting(self, uint32_t node) except -1 nogil:
        cdef int _
        mark_done(self.space, node)
        self.space.labels[node].origin = self.meeting_spans.size
        (<Span*>push(self.meeting_spans))[0] = Span(0, 0)
        for _ in range(self.holders.keywords):
            (<Share*>push(self.nearest))[0] = Share(INFINITY, 0)
        return 0

    cdef int list_by_holder(self) except -1 nogil:
        """Also finds each meeting's nearest holders, and counts all of them in its span's stop."""
        cdef Py_ssize_t place, i, start
        cdef uint32_t holder, keyword
        cdef size_t meeting
        cdef Share* nearest
        cdef Spot* spots
        for place in range(self.alive.size):
            holder = u32s(self.alive)[place]
            spots, start = spots_of(self.balls, holder), self.holder_shares.size
            keyword = self.holders.items[holder].keyword
            for i in range(self.balls.items[holder].size):
                if is_done(self.space, spots[i].node):
                    meeting = self.space.labels[spots[i].node].origin
                    (<Share*>push(self.holder_shares))[0] = Share(spots[i].distance, meeting)
                    (<Span*>self.meeting_spans.data)[meeting].stop += 1
                    nearest = shares(self.nearest) + meeting * self.holders.keywords + keyword
                    if spots[i].distance < nearest.distance:
                        nearest[0] = Share(spots[i].distance, place)
            (<Span*>push(self.holder_spans))[0] = Span(start, self.holder_shares.size)
            spend(self.holders, 4 * (self.holder_shares.size - start))
        return 0

    cdef int list_by_meeting(self) except -1 nogil:
        cdef Span* spans = <Span*>self.meeting_spans.data
        cdef Py_ssize_t place, i, start = 0
        cdef Share share
        cdef Span own
        for i in range(self.meeting_spans.size):
            spans[i], start = Span(start, start), start + spans[i].stop
        self.meeting_shares.reserve(start)
        for place in range(self.alive.size):
            own = span_at(self.holder_spans, place)
            for i in range(own.start, own.stop):
                share = shares(self.holder_shares)[i]
                shares(self.meeting_shares)[spans[share.other].stop] = Share(share.distance, place)
                spans[share.other].stop += 1
        return 0

    cdef double between(self, uint32_t a, uint32_t b) except -1 nogil:
        """The shortest known way between holders of two keywords."""
        if u32s(self.row_starts)[b]:
            a, b = b, a
        cdef double distance = self.open_row(a)[b]
        self.close_row(a)
        return distance

    cdef const double* open_row(self, uint32_t place) except NULL nogil:
        """The shortest known way to each holder of another keyword, until `close_row`."""
        cdef double* row = doubles(self.rows)
        cdef Span meetings = span_at(self.holder_spans, place), others
        cdef Py_ssize_t i, j, work = 0
        cdef Share own, other
        if u32s(self.row_starts)[place]:
            return row + u32s(self.row_starts)[place]
        for i in range(meetings.start, meetings.stop):
            own = shares(self.holder_shares)[i]
            others = span_at(self.meeting_spans, own.other)
            work += others.stop - others.start
            for j in range(others.start, others.stop):
                other = shares(self.meeting_shares)[j]
                row[other.other] = min(row[other.other], own.distance + other.distance)
        spend(self.holders, work)
        if 8 * work >= self.alive.size and self.rows.size < MOST_KEPT_DISTANCES:
            u32s(self.row_starts)[place] = self.rows.size
            self.rows.reserve(self.rows.size + self.alive.size)
            row = doubles(self.rows)
            for i in range(self.alive.size):
                row[self.rows.size + i], row[i] = row[i], INFINITY
            self.rows.size += self.alive.size
        return row + u32s(self.row_starts)[place]

    cdef int close_row(self, uint32_t place) except -1 nogil:
        cdef Span meetings = span_at(self.holder_spans, place), others
        cdef Py_ssize_t i, j
        if u32s(self.row_starts)[place]:
            return 0
        for i in range(meetings.start, meetings.stop):
            others = span_at(self.meeting_spans, shares(self.holder_shares)[i].other)
            for j in range(others.start, others.stop):
                doubles(self.rows)[shares(self.meeting_shares)[j].other] = INFINITY
        return 0
