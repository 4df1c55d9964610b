"""For each keyword node, lower bounds on any answer that includes it, from what the balls show.

Cost: linear in the keyword nodes and their meetings, times the number of keywords.
Invariant: the bounds hold for answers whose keyword nodes are all alive.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport spend
from wgsdb.query.keyword.connection cimport keyword_distance
from wgsdb.query.keyword.keyword_nodes cimport KeywordNode
from wgsdb.query.keyword.overlap cimport Contact, Slice, shares, span_at
from wgsdb.storage.containers.vector cimport u32s


@cython.final
cdef class NodeBounds:
    def __cinit__(self, Overlap overlap):
        cdef Py_ssize_t place
        cdef uint32_t member
        cdef int keyword, other
        self.content, self.balls, self.overlap = overlap.content, overlap.balls, overlap
        self.count = overlap.alive.size
        self.storage = Vector(sizeof(Prospect), self.count)
        self.nears = Vector(8, self.count * self.content.keywords)
        self.items = <Prospect*>self.storage.data
        with nogil:
            for keyword in range(self.content.keywords):
                self.radii[keyword] = INFINITY
                for other in range(self.content.keywords):
                    self.gaps[keyword][other] = INFINITY
            for place in range(self.count):
                member = u32s(overlap.alive)[place]
                keyword = self.items[place].keyword = self.content.items[member].keyword
                self.items[place].radius = self.balls.items[member].radius
                self.radii[keyword] = min(self.radii[keyword], self.items[place].radius)
                self.starts[keyword + 1] += 1
            for keyword in range(self.content.keywords):
                self.starts[keyword + 1] += self.starts[keyword]
            for place in range(self.count):
                self.measure(place)
            self.add_up()

    cdef int measure(self, Py_ssize_t place) except -1 nogil:
        """Fill a member's `near`, and leave in `unknown` the least that an unknown way adds."""
        cdef KeywordNode member = self.content.items[u32s(self.overlap.alive)[place]]
        cdef Slice meetings = span_at(self.overlap.member_spans, place)
        cdef Prospect* item = &self.items[place]
        cdef double* near = near_of(self, place)
        cdef double* gaps = self.gaps[member.keyword]
        cdef uint32_t keyword, keywords = self.content.keywords
        cdef Py_ssize_t i
        cdef double far
        cdef Contact own
        cdef Contact* nearest
        spend(self.content.budget, keywords * (meetings.stop - meetings.start + 4))
        for keyword in range(keywords):
            near[keyword] = INFINITY
        for i in range(meetings.start, meetings.stop):
            own = shares(self.overlap.member_shares)[i]
            nearest = shares(self.overlap.nearest) + <size_t>own.other * keywords
            for keyword in range(keywords):
                near[keyword] = min(near[keyword], own.distance + nearest[keyword].distance)
        near[member.keyword], item.unknown = 0, INFINITY
        for keyword in range(keywords):
            if keyword == member.keyword:
                continue
            far = horizon(self, item.radius, self.radii[keyword])
            near[keyword] = min(near[keyword], far)
            if self.balls.guide is not None:
                near[keyword] = max(
                    near[keyword],
                    member.half + keyword_distance(self.balls.guide, keyword, member.node),
                )
            if far < INFINITY:
                item.unknown = min(item.unknown, max(far - near[keyword], 0))
            gaps[keyword] = min(gaps[keyword], near[keyword])
            item.star += near[keyword]
        return 0

    cdef void add_up(self) noexcept nogil:
        """Bound the pairs without a member in two ways: by gaps, and by halves of least stars."""
        cdef double least[MOST_KEYWORDS]
        cdef int keyword, a, b, keywords = self.content.keywords
        cdef Py_ssize_t place
        cdef double gaps, halves
        cdef Prospect* item
        for keyword in range(keywords):
            least[keyword] = INFINITY
            for place in range(self.starts[keyword], self.starts[keyword + 1]):
                least[keyword] = min(least[keyword], self.items[place].star)
        for keyword in range(keywords):
            gaps = halves = 0
            for a in range(keywords):
                if a != keyword:
                    halves += least[a] / 2
                    for b in range(a):
                        gaps += max(self.gaps[a][b], self.gaps[b][a]) if b != keyword else 0
            for place in range(self.starts[keyword], self.starts[keyword + 1]):
                item = &self.items[place]
                item.bound = max(item.star + gaps, item.star / 2 + halves)
                item.star += gaps
                item.unknown = max(item.bound, item.star + item.unknown)
