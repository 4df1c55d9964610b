"""The Pareto front of Steiner trees, by label setting over subsets of the terminals.

A label is a tree for a node and a subset. It grows by an edge, or joins another at its node. The
last group is the root, and is in no subset. Under each weighted sum, `Completions` knows the best
way to finish a label. That gives whole trees, whose intervals make a staircase, and lower bounds:
a label is dropped unless all of them leave it room below some corner of the staircase.

Cost: exponential in the number of terminals, but few labels lie off the front's own trees.
Invariant: the bound on the first cost is exact, so labels of one node and subset come by rising
first cost, and so do trees.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t
from libc.string cimport memmove

from wgsdb.query.core.budget cimport Budget, Reservation, reserve, spend
from wgsdb.query.core.memory_graph cimport MemoryArc
from wgsdb.query.core.pareto_labels cimport JOINED, PairQueue, ParetoLabel, ParetoLabels, add
from wgsdb.query.core.tolerance cimport above, below
from wgsdb.query.skyline.completions cimport Completions, CostPair, plus, weigh
from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, doubles, push, u32s


@cython.final
cdef class TreeFront:
    """Yields a node and the edges of each tree, by rising first cost and falling second.

    The first two tables of `rest` must be those of the first cost alone, and the second alone.
    """

    cdef Completions rest
    cdef Budget budget
    cdef Reservation held
    cdef readonly ParetoLabels labels
    cdef PairQueue queue
    cdef uint32_t everything
    cdef bint second_integral
    cdef double second_bound, factor
    # What a corner is multiplied by, so that a tree whose sums round otherwise stays within it.
    cdef double loose
    # By subset and node, the second cost of the last label taken. By node, the last label taken.
    cdef Vector least, latest
    cdef Vector stairs, bounds

    def __init__(self, Completions rest, integral, double epsilon, limit):
        cdef uint32_t node, group
        cdef Py_ssize_t i, size = <Py_ssize_t>rest.node_count << rest.group_count - 1
        self.rest, self.budget, self.factor = rest, rest.graph.budget, 1 + epsilon
        self.labels = ParetoLabels(self.budget, limit)
        self.queue, self.second_integral = PairQueue(integral[0]), integral[1]
        self.loose = above(1, False)
        self.held = self.budget.reserve("name fewer terminals")
        reserve(self.held, 8 * size)
        self.everything, self.second_bound = (1 << rest.group_count - 1) - 1, INFINITY
        self.least = Vector(8, size)
        self.latest, self.stairs = Vector(4, rest.node_count), Vector(sizeof(CostPair))
        self.bounds = Vector(8, rest.sum_count)
        for i in range(rest.sum_count):
            add_stair(self.stairs, rest.sums[i].best)
        for i in range(self.least.size):
            doubles(self.least)[i] = INFINITY
        for node in range(rest.node_count):
            u32s(self.latest)[node] = NONE
            for group in range(rest.group_count - 1):
                if u32s(rest.serves)[node] >> group & 1:
                    self.offer(ParetoLabel(0, 0, node, NONE, NONE, 1 << group, NONE))

    def __iter__(self):
        return self

    def __next__(self):
        cdef uint32_t label
        with nogil:
            label = self.advance()
        if label == NONE:
            raise StopIteration
        cdef ParetoLabel tree
        edges, stack, node = [], [label], self.labels.at[label].node
        while stack:
            tree = self.labels.at[<uint32_t>stack.pop()]
            if tree.state & JOINED:
                stack += [tree.parent, tree.edge]
            elif tree.parent != NONE:
                stack.append(tree.parent)
                edges.append(self.rest.edges[tree.edge])
        return [self.rest.nodes[node]], edges

    cdef inline double* least_of(self, const ParetoLabel* tree) noexcept nogil:
        cdef size_t subset = tree.state & self.everything
        return doubles(self.least) + subset * self.rest.node_count + tree.node

    cdef uint32_t advance(self) except? 0 nogil:
        cdef ParetoLabel tree, other
        cdef MemoryArc arc
        cdef uint32_t at, label, mask, partner
        cdef const uint32_t* first = self.rest.graph.first
        cdef double second
        while self.queue.take(&label, &second):
            spend(self.budget, 16)
            tree = self.labels.at[label]
            mask = tree.state & self.everything
            if not self.is_promising(&tree):
                continue
            self.least_of(&tree)[0] = tree.second
            if mask == self.everything and u32s(self.rest.serves)[tree.node] > self.everything:
                self.second_bound = below(tree.second, self.second_integral) / self.factor
                return label
            partner = self.labels.at[label].next = u32s(self.latest)[tree.node]
            u32s(self.latest)[tree.node] = label
            while partner != NONE:
                spend(self.budget, 1)
                other = self.labels.at[partner]
                if not other.state & mask:
                    self.offer(
                        ParetoLabel(
                            tree.first + other.first, tree.second + other.second, tree.node,
                            label, partner, mask | other.state | JOINED, NONE,
                        )
                    )
                partner = other.next
            for at in range(first[tree.node], first[tree.node + 1]):
                arc = self.rest.graph.arcs[at]
                self.offer(
                    ParetoLabel(
                        tree.first + doubles(self.rest.firsts)[arc.edge],
                        tree.second + doubles(self.rest.seconds)[arc.edge],
                        arc.node, label, arc.edge, mask, NONE,
                    )
                )
        return NONE

    cdef int offer(self, ParetoLabel tree) except -1 nogil:
        if self.is_promising(&tree):
            self.queue.put(doubles(self.bounds)[0], doubles(self.bounds)[1], add(self.labels, tree))
        return 0

    cdef int is_promising(self, const ParetoLabel* tree) except -1 nogil:
        """Whether a label may be part of a tree yet to be given. If so, `bounds` are its own."""
        cdef size_t missing = (2 * self.everything + 1) ^ (tree.state & self.everything)
        cdef size_t entry = missing * self.rest.node_count + tree.node
        cdef CostPair whole, own = CostPair(tree.first, tree.second)
        cdef int i
        if tree.second >= self.least_of(tree)[0]:
            return 0
        if tree.second + self.rest.sums[1].trees[entry].second >= self.second_bound:
            return 0
        for i in range(self.rest.sum_count):
            whole = plus(own, self.rest.sums[i].trees[entry])
            doubles(self.bounds)[i] = weigh(self.rest.sums[i].shares, whole)
        if not self.has_room():
            return 0
        for i in range(self.rest.sum_count):
            add_stair(self.stairs, plus(own, self.rest.sums[i].trees[entry]))
        return 1

    cdef bint has_room(self) noexcept nogil:
        """Whether some corner is within all of `bounds`. The last stair is its own corner."""
        cdef const CostPair* stairs = <const CostPair*>self.stairs.data
        cdef const double* bounds = doubles(self.bounds)
        cdef Py_ssize_t at, last = self.stairs.size - 1
        cdef Py_ssize_t start = stairs_up_to(self.stairs, bounds[0] / self.loose) - 1
        cdef CostPair corner
        cdef int i
        for at in range(max(start, 0), last + 1):
            corner = CostPair(
                self.loose * stairs[min(at + 1, last)].first, self.loose * stairs[at].second
            )
            if corner.second < bounds[1]:
                break
            for i in range(self.rest.sum_count):
                if weigh(self.rest.sums[i].shares, corner) < bounds[i]:
                    break
            else:
                return True
        return False


cdef inline Py_ssize_t stairs_up_to(Vector stairs, double first) noexcept nogil:
    cdef Py_ssize_t at = lower_bound(<double*>stairs.data, stairs.size, first, sizeof(CostPair))
    return at + (at < stairs.size and (<CostPair*>stairs.data)[at].first == first)


cdef int add_stair(Vector stairs, CostPair pair) except -1 nogil:
    """Keep the non-dominated pairs, by rising first cost."""
    cdef Py_ssize_t stop = stairs_up_to(stairs, pair.first), start = stop, size = stairs.size
    cdef CostPair* pairs = <CostPair*>stairs.data
    if start and pairs[start - 1].second <= pair.second:
        return 0
    start -= start > 0 and pairs[start - 1].first == pair.first
    while stop < size and pairs[stop].second >= pair.second:
        stop += 1
    push(stairs)
    pairs = <CostPair*>stairs.data
    memmove(pairs + start + 1, pairs + stop, (size - stop) * sizeof(CostPair))
    pairs[start], stairs.size = pair, size + start + 1 - stop
    return 0
