"""Branch and bound over keyword nodes, with a lower bound in place of each unknown distance.

If no choice with an unknown distance can cost less than the k-th without one, those k are the
cheapest of all. A partial choice is bounded by its own pairs, plus for each open keyword the least,
over its keyword nodes, of the distances to the chosen ones and half the distances to the other open
keywords. The keyword with the fewest keyword nodes left is chosen next.

Cost: exponential in the keywords at worst. Ties are cut off, since only a cheaper choice counts.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint16_t, uint32_t

from wgsdb.query.core.budget cimport spend
from wgsdb.query.keyword.bounds cimport NodeBounds, horizon, near_of
from wgsdb.query.keyword.keyword_nodes cimport MOST_KEYWORDS, KeywordNodes
from wgsdb.query.keyword.pool cimport Pool
from wgsdb.storage.containers.sorting cimport Entry, float_key, sort_entries
from wgsdb.storage.containers.vector cimport Vector, push, u32s


cdef struct Candidate:
    # A keyword node's distances to the chosen ones; its `near` of the other open keywords; and a
    # lower bound on any answer with it and the chosen ones.
    double linked, rest, bound
    uint32_t place
    uint16_t keyword
    uint16_t unsure  # The chosen keywords whose distance to it is unknown.


cdef struct Depth:
    # The options of the open keywords lie in the stack from `start` up to `stop`.
    Py_ssize_t start, stop
    uint32_t open, unsure
    double cost


def branch(
    NodeBounds bounds, Pool best, Pool unresolved, double ceiling, int64_t some, int64_t most
):
    """Offer the choices below `ceiling` to `best` if their cost is known, else to `unresolved`.

    Returns False if it gave up: after `most` work, or after `some` with `unresolved` full.
    """
    cdef Branching search = Branching(bounds, best, unresolved, ceiling)
    cdef uint32_t everything = (1u << bounds.content.keywords) - 1
    cdef bint finished
    search.start, search.some, search.most = bounds.content.budget.done, some, most
    with nogil:
        search.push_members()
        finished = search.descend(Depth(0, search.stack.size, everything, 0, 0))
    return finished


@cython.final
cdef class Branching:
    cdef KeywordNodes content
    cdef NodeBounds bounds
    cdef Pool best, unresolved
    cdef double cutoff
    cdef int64_t start, some, most
    cdef Vector stack, order
    cdef uint32_t picks[MOST_KEYWORDS]

    def __cinit__(self, NodeBounds bounds, Pool best, Pool unresolved, double ceiling):
        self.content, self.bounds = bounds.content, bounds
        self.best, self.unresolved = best, unresolved
        self.cutoff = ceiling
        self.stack, self.order = Vector(sizeof(Candidate)), Vector(sizeof(Entry))

    cdef inline Candidate* options(self) noexcept nogil:
        return <Candidate*>self.stack.data

    cdef inline bint is_spent(self) noexcept nogil:
        cdef int64_t work = self.content.budget.done - self.start
        return work >= self.most or (work >= self.some and self.unresolved.cutoff <= self.cutoff)

    cdef int push_members(self) except -1 nogil:
        cdef Py_ssize_t place
        cdef int keyword
        cdef double rest
        for place in range(self.bounds.count):
            if self.bounds.items[place].bound < self.cutoff:
                rest = 0
                for keyword in range(self.content.keywords):
                    rest += near_of(self.bounds, place)[keyword]
                (<Candidate*>push(self.stack))[0] = Candidate(
                    0, rest, self.bounds.items[place].bound, place,
                    self.bounds.items[place].keyword, 0,
                )
        return 0

    cdef int descend(self, Depth level) except -1 nogil:
        """Try every way to complete a partial choice. Returns 0 if the work ran out."""
        cdef double least[MOST_KEYWORDS]
        cdef double total = self.relax(level, least)
        cdef int keyword = self.narrow(&level, least, total) if total < self.cutoff else -1
        cdef Py_ssize_t i, first, last
        cdef Candidate option
        cdef Depth child
        if keyword < 0:
            return 1
        first = self.stack.size
        self.set_aside(&level, keyword)
        last = self.stack.size
        for i in range(first, last):
            option = self.options()[i]
            if option.bound >= self.cutoff:
                break
            if self.is_spent():
                return 0
            self.picks[keyword] = u32s(self.bounds.overlap.alive)[option.place]
            child = Depth(
                last, last, level.open ^ (1u << keyword),
                level.unsure | option.unsure | <uint32_t>(option.unsure != 0) << keyword,
                level.cost + option.linked,
            )
            if not child.open:
                self.offer(child)
                continue
            self.stack.size = last
            self.link(&level, option, least, total - least[keyword] + share(option))
            child.stop = self.stack.size
            if not self.descend(child):
                return 0
        return 1

    cdef double relax(self, Depth level, double* least) except -1 nogil:
        """A lower bound on every completion, and each open keyword's part in it."""
        cdef Candidate* options = self.options()
        cdef double total = level.cost
        cdef Py_ssize_t i
        cdef int keyword
        spend(self.content.budget, 2 * (level.stop - level.start) + 8)
        for keyword in range(self.content.keywords):
            least[keyword] = INFINITY if level.open >> keyword & 1 else 0
        for i in range(level.start, level.stop):
            least[options[i].keyword] = min(least[options[i].keyword], share(options[i]))
        for keyword in range(self.content.keywords):
            total += least[keyword]
        return max(total, 0)

    cdef int narrow(self, Depth* level, const double* least, double total) noexcept nogil:
        """Drop the hopeless options. Returns the open keyword with the fewest left, or -1."""
        cdef Py_ssize_t counts[MOST_KEYWORDS]
        cdef Candidate* options = self.options()
        cdef Py_ssize_t i, kept = level.start
        cdef int keyword, fewest = -1
        for keyword in range(self.content.keywords):
            counts[keyword] = 0
        for i in range(level.start, level.stop):
            keyword = options[i].keyword
            options[i].bound = max(options[i].bound, total - least[keyword] + share(options[i]))
            if options[i].bound < self.cutoff:
                options[kept] = options[i]
                kept += 1
                counts[keyword] += 1
        level.stop = kept
        for keyword in range(self.content.keywords):
            if level.open >> keyword & 1 and (fewest < 0 or counts[keyword] < counts[fewest]):
                fewest = keyword
        return fewest if counts[fewest] else -1

    cdef int set_aside(self, Depth* level, int keyword) except -1 nogil:
        """Move a keyword's options to the top of the stack, by ascending bound."""
        cdef Py_ssize_t i, kept = level.start
        self.order.size = 0
        for i in range(level.start, level.stop):
            if self.options()[i].keyword == keyword:
                (<Entry*>push(self.order))[0] = Entry(float_key(self.options()[i].bound), i)
        sort_entries(<Entry*>self.order.data, self.order.size)
        self.stack.reserve(self.stack.size + self.order.size)
        for i in range(self.order.size):
            self.stack.extend(self.options() + (<Entry*>self.order.data)[i].item, 1)
        for i in range(level.start, level.stop):
            if self.options()[i].keyword != keyword:
                self.options()[kept] = self.options()[i]
                kept += 1
        level.stop = kept
        return spend(self.content.budget, 4 * self.order.size)

    cdef int link(
        self, Depth* level, Candidate chosen, const double* least, double total
    ) except -1 nogil:
        """Push the level's options as they are once `chosen` is. `total` bounds that choice."""
        cdef const double* row = self.bounds.overlap.open_row(chosen.place)
        cdef const double* near = near_of(self.bounds, chosen.place)
        cdef double distance, far, back, radius = self.bounds.items[chosen.place].radius
        cdef Py_ssize_t i, kept = level.start
        cdef Candidate option
        spend(self.content.budget, level.stop - level.start)
        self.stack.reserve(self.stack.size + level.stop - level.start)
        cdef Candidate* options = self.options()
        for i in range(level.start, level.stop):
            option = options[kept] = options[i]
            if option.bound >= self.cutoff:
                continue
            kept += 1
            distance, back = row[option.place], near_of(self.bounds, option.place)[chosen.keyword]
            far = horizon(self.bounds, radius, self.bounds.items[option.place].radius)
            if distance > far:
                distance = max(far, back, near[option.keyword])
                option.unsure |= 1 << chosen.keyword
            option.bound = (
                total - least[option.keyword] + share(option)
                + distance - (back + near[option.keyword]) / 2
            )
            if option.bound < self.cutoff:
                option.linked += distance
                option.rest -= back
                options[self.stack.size] = option
                self.stack.size += 1
        level.stop = kept
        return self.bounds.overlap.close_row(chosen.place)

    cdef int offer(self, Depth level) except -1 nogil:
        if level.unsure:
            self.unresolved.offer(self.picks, level.cost, level.unsure)
        else:
            self.best.offer(self.picks, level.cost, 0)
        self.cutoff = min(self.cutoff, self.best.cutoff, self.unresolved.cutoff)
        return 0


cdef inline double share(Candidate option) noexcept nogil:
    """An option's part in a lower bound. Two open keywords each bear half of their pair."""
    return option.linked + option.rest / 2
