"""What searches with two costs share: labels, their queue, and the skyline union of two lists.

The union is that of Cao, Candan and Sapino, "Skynets: Searching for Minimum Trees in Graphs
with Incomparable Edge Weights". Cost: linear in the two lists.
"""

cimport cython
from libc.math cimport INFINITY

from wgsdb.query.core.budget cimport Budget, reserve
from wgsdb.query.core.heap cimport heap_min, heap_pop, heap_push
from wgsdb.query.core.search cimport distance_to, frontier, is_settled
from wgsdb.query.core.tolerance cimport above
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.sorting cimport Entry
from wgsdb.storage.containers.vector cimport doubles
from wgsdb.storage.graph.tables cimport Ends
from wgsdb.storage.graph.view cimport Graph

from wgsdb.query.core.budget import TooLarge

# What a label takes with its place in a queue, and the most that can be numbered.
LABEL_BYTES, MOST_LABELS = sizeof(ParetoLabel) + sizeof(Entry) + sizeof(double), 1 << 31


@cython.final
cdef class ParetoLabels:
    """At most `limit`. Each is charged to `budget`, if there is one, with `extra_bytes`."""

    def __cinit__(self, Budget budget, Py_ssize_t limit=MOST_LABELS, Py_ssize_t extra_bytes=0):
        self.store = Vector(sizeof(ParetoLabel))
        self.limit, self.label_bytes = limit, LABEL_BYTES + extra_bytes
        if budget is not None:
            self.held = budget.reserve("try method='auto', epsilon or fewer terminals")

    def __len__(self):
        return self.store.size

    cdef int charge(self) except -1 nogil:
        """Pay for some more labels."""
        cdef Py_ssize_t more = min(self.charged // 16 + 16, self.limit - self.charged)
        if more <= 0:
            with gil:
                raise TooLarge(
                    "the search needs more partial answers than this method allows; "
                    "try another method, epsilon or fewer terminals"
                )
        if self.held is not None:
            reserve(self.held, more * self.label_bytes)
        self.charged += more
        return 0

    cdef tuple path(self, uint32_t label):
        """The nodes and edges of a label that is a path."""
        cdef list nodes = [self.at[label].node], edges = []
        while self.at[label].parent != NONE:
            edges.append(self.at[label].edge)
            label = self.at[label].parent
            nodes.append(self.at[label].node)
        return nodes[::-1], edges[::-1]

    cdef uint32_t unite(self, uint32_t ours, uint32_t theirs, bint strictly_before) noexcept nogil:
        """Merge two lists, linked by `next` in ascending order, keeping the non-dominated.

        The rest become OBSOLETE. Of two equal intervals, ours stays.
        """
        cdef ParetoLabel* at = self.at
        cdef uint32_t label, head = NONE, last = NONE
        cdef double least_end = INFINITY
        cdef bint dominated
        while ours != NONE or theirs != NONE:
            if ours == NONE or (theirs != NONE and precedes(&at[theirs], &at[ours])):
                label, theirs = theirs, at[theirs].next
            else:
                label, ours = ours, at[ours].next
            if last == NONE:
                dominated = False
            elif strictly_before:
                dominated = at[label].first > least_end or not precedes(&at[last], &at[label])
            else:
                dominated = at[label].second >= least_end
            if dominated:
                at[label].state |= OBSOLETE
                continue
            if last == NONE:
                head = label
            else:
                at[last].next = label
            last, least_end = label, min(least_end, at[label].second)
        if last != NONE:
            at[last].next = NONE
        return head


cdef inline bint precedes(const ParetoLabel* a, const ParetoLabel* b) noexcept nogil:
    return a.first < b.first or (a.first == b.first and a.second < b.second)


def union(ours, theirs, bint strictly_before):
    """The non-dominated items of two ascending lists, whose items start with their two ends."""
    items = [*ours, *theirs]
    cdef ParetoLabels labels = ParetoLabels(None)
    cdef uint32_t label, split = len(ours), count = len(items)
    for label in range(count):
        following = NONE if label + 1 in (split, count) else label + 1
        add(labels, ParetoLabel(items[label][0], items[label][1], 0, 0, 0, 0, following))
    label = labels.unite(0 if split else NONE, split if split < count else NONE, strictly_before)
    kept = []
    while label != NONE:
        kept.append(items[label])
        label = labels.at[label].next
    return kept


@cython.final
cdef class PairQueue:
    """Labels by their first key, and among ties by their second. The first must not fall.

    Unless they are `integral`, first keys tie if they differ only by rounding.
    """

    def __cinit__(self, bint integral):
        self.later, self.tied, self.seconds = Heap(), Heap(), Vector(8)
        self.integral, self.level = integral, -INFINITY

    cdef void clear(self) noexcept nogil:
        self.later.clear()
        self.tied.clear()
        self.level = -INFINITY

    cdef int put(self, double first, double second, uint32_t label) except -1 nogil:
        if first <= self.level:
            return heap_push(self.tied, second, label)
        if label >= self.seconds.size:
            self.seconds.resize(label + 1)
        doubles(self.seconds)[label] = second
        return heap_push(self.later, first, label)

    cdef int take(self, uint32_t* label, double* second) except -1 nogil:
        """Give the next label and its second key, or return 0 if there is none."""
        if not self.tied.size:
            self.level = above(heap_min(self.later), self.integral)
            while self.later.size and heap_min(self.later) <= self.level:
                label[0] = heap_pop(self.later)
                heap_push(self.tied, doubles(self.seconds)[label[0]], label[0])
            if not self.tied.size:
                return 0
        second[0] = heap_min(self.tied)
        label[0] = heap_pop(self.tied)
        return 1


cdef double settled_distance(Search search, uint32_t node, double bound) except -1 nogil:
    """Grow `search` just far enough to know a node's distance; infinity if it is over `bound`."""
    while not is_settled(search, node):
        if frontier(search) > bound or not search.step():
            return INFINITY
    return distance_to(search, node)


def measure(Graph graph, list edges):
    """The sum of these edges' costs, added in the order given."""
    cdef Ends ends
    cdef double cost = 0, total = 0
    for edge in edges:
        graph.read_edge(edge, &ends, &cost)
        total += cost
    return total
