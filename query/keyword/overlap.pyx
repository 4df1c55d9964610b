"""Where balls meet: the nodes that lie in balls of two or more keywords, listed both ways.

The shortest known ways from one keyword node to all the others are then one scan of its meetings.
Cost: linear in the sizes of the balls; pairs of keyword nodes are never listed.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport reserve, spend
from wgsdb.query.core.workspace cimport Label, is_done, is_marked, mark_done
from wgsdb.query.keyword.balls cimport BallNode, reached_by
from wgsdb.query.keyword.keyword_nodes cimport MOST_KEYWORDS
from wgsdb.query.keyword.pool cimport Pool
from wgsdb.storage.containers.vector cimport doubles, push, u32s

from wgsdb.query.keyword.balls import ADVICE

cdef enum:
    MOST_KEPT_DISTANCES = 1 << 22


@cython.final
cdef class Overlap:
    """Of the balls of the keyword nodes that `alive` (uint32, ascending) numbers."""

    def __cinit__(self, Balls balls, Vector alive):
        cdef Py_ssize_t place
        self.content, self.balls, self.alive = balls.content, balls, alive
        self.space = Workspace(self.content.graph.node_rows)
        self.member_spans, self.meeting_spans = Vector(sizeof(Slice)), Vector(sizeof(Slice))
        self.member_shares, self.meeting_shares = Vector(sizeof(Contact)), Vector(sizeof(Contact))
        self.nearest, self.held = Vector(sizeof(Contact)), self.content.budget.reserve(ADVICE)
        self.rows, self.row_starts = Vector(8, alive.size), Vector(4, alive.size)
        with nogil:
            self.find_meetings()
            self.list_by_member()
            self.list_by_meeting()
            for place in range(alive.size):
                doubles(self.rows)[place] = INFINITY
        self.space = None

    def propose(self, Pool proposals):
        """Offer each connection node's nearest keyword nodes, at an upper bound on their cost."""
        cdef uint32_t picks[MOST_KEYWORDS]
        cdef int keyword, keywords = self.content.keywords
        cdef Py_ssize_t meeting
        cdef Contact* nearest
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
        cdef uint32_t member, keyword, node
        cdef BallNode* reached
        for place in range(self.alive.size):
            member = u32s(self.alive)[place]
            reached, size = reached_by(self.balls, member), self.balls.items[member].size
            keyword = self.content.items[member].keyword
            spend(self.content.budget, 2 * size)
            for i in range(size):
                node = reached[i].node
                if not is_marked(self.space, node):
                    self.space.labels[node] = Label(0, self.space.stamp, keyword)
                elif not is_done(self.space, node) and self.space.labels[node].origin != keyword:
                    self.add_meeting(node)
        return 0

    cdef int add_meeting(self, uint32_t node) except -1 nogil:
        cdef int _
        reserve(self.held, sizeof(Slice) + self.content.keywords * sizeof(Contact))
        mark_done(self.space, node)
        self.space.labels[node].origin = self.meeting_spans.size
        (<Slice*>push(self.meeting_spans))[0] = Slice(0, 0)
        for _ in range(self.content.keywords):
            (<Contact*>push(self.nearest))[0] = Contact(INFINITY, 0)
        return 0

    cdef int list_by_member(self) except -1 nogil:
        """Also finds each meeting's nearest members, and counts all of them in its span's stop."""
        cdef Py_ssize_t place, i, start
        cdef uint32_t member, keyword
        cdef size_t meeting
        cdef Contact* nearest
        cdef BallNode* reached
        for place in range(self.alive.size):
            member = u32s(self.alive)[place]
            reached, start = reached_by(self.balls, member), self.member_shares.size
            keyword = self.content.items[member].keyword
            for i in range(self.balls.items[member].size):
                if is_done(self.space, reached[i].node):
                    meeting = self.space.labels[reached[i].node].origin
                    (<Contact*>push(self.member_shares))[0] = Contact(reached[i].distance, meeting)
                    (<Slice*>self.meeting_spans.data)[meeting].stop += 1
                    nearest = shares(self.nearest) + meeting * self.content.keywords + keyword
                    if reached[i].distance < nearest.distance:
                        nearest[0] = Contact(reached[i].distance, place)
            (<Slice*>push(self.member_spans))[0] = Slice(start, self.member_shares.size)
            spend(self.content.budget, 4 * (self.member_shares.size - start))
            reserve(self.held, 2 * sizeof(Contact) * (self.member_shares.size - start))
        return 0

    cdef int list_by_meeting(self) except -1 nogil:
        cdef Slice* spans = <Slice*>self.meeting_spans.data
        cdef Py_ssize_t place, i, start = 0
        cdef Contact share
        cdef Slice own
        cdef Slice* meeting
        for i in range(self.meeting_spans.size):
            spans[i], start = Slice(start, start), start + spans[i].stop
        self.meeting_shares.reserve(start)
        for place in range(self.alive.size):
            own = span_at(self.member_spans, place)
            for i in range(own.start, own.stop):
                share = shares(self.member_shares)[i]
                meeting = &spans[share.other]
                shares(self.meeting_shares)[meeting.stop] = Contact(share.distance, place)
                meeting.stop += 1
        return 0

    cdef double between(self, uint32_t a, uint32_t b) except -1 nogil:
        """The shortest known way between nodes of two keywords."""
        if u32s(self.row_starts)[b]:
            a, b = b, a
        cdef double distance = self.open_row(a)[b]
        self.close_row(a)
        return distance

    cdef const double* open_row(self, uint32_t place) except NULL nogil:
        """The shortest known way to each node of another keyword, until `close_row`."""
        cdef double* row = doubles(self.rows)
        cdef Slice meetings = span_at(self.member_spans, place), others
        cdef Py_ssize_t i, j, work = 0
        cdef Contact own, other
        if u32s(self.row_starts)[place]:
            return row + u32s(self.row_starts)[place]
        for i in range(meetings.start, meetings.stop):
            own = shares(self.member_shares)[i]
            others = span_at(self.meeting_spans, own.other)
            work += others.stop - others.start
            for j in range(others.start, others.stop):
                other = shares(self.meeting_shares)[j]
                row[other.other] = min(row[other.other], own.distance + other.distance)
        spend(self.content.budget, work)
        if 8 * work >= self.alive.size and self.rows.size < MOST_KEPT_DISTANCES:
            reserve(self.held, 8 * self.alive.size)
            u32s(self.row_starts)[place] = self.rows.size
            self.rows.reserve(self.rows.size + self.alive.size)
            row = doubles(self.rows)
            for i in range(self.alive.size):
                row[self.rows.size + i], row[i] = row[i], INFINITY
            self.rows.size += self.alive.size
        return row + u32s(self.row_starts)[place]

    cdef int close_row(self, uint32_t place) except -1 nogil:
        cdef Slice meetings = span_at(self.member_spans, place), others
        cdef Py_ssize_t i, j
        if u32s(self.row_starts)[place]:
            return 0
        for i in range(meetings.start, meetings.stop):
            others = span_at(self.meeting_spans, shares(self.member_shares)[i].other)
            for j in range(others.start, others.stop):
                doubles(self.rows)[shares(self.meeting_shares)[j].other] = INFINITY
        return 0
