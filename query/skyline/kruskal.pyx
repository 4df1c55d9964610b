"""Spanning trees of a small list of interval-weighted links: the paper's skynet, and all of them.

Both run Kruskal's algorithm again and again, and keep what they find by the skyline union.
Cost: the skynet is cubic in the links and the exact search exponential, so both have a budget.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.query.core.budget cimport Budget, spend
from wgsdb.query.core.pareto_labels cimport ParetoLabel, ParetoLabels, add
from wgsdb.query.core.tolerance cimport above, below
from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry, mix
from wgsdb.storage.containers.sorting cimport float_key
from wgsdb.storage.containers.union_find cimport find_root, make_sets, unite
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32_vector, u32s

cdef enum:
    BLENDS = 5

# The share of the second cost in each lower bound.
cdef double[BLENDS] SHARES = [0, 1, 0.5, 0.25, 0.75]


cdef struct PairEdge:
    double first
    double second
    uint32_t a
    uint32_t b


@cython.final
cdef class Spanner:
    """`links` are `(first, second, name, a, b)`, with a and b below `nodes`.

    The trees found may hold `limit` links in all. They stand even if the budget runs out.
    """

    cdef object question
    cdef Budget budget
    cdef list names
    cdef Vector link_store, orders, sets, chosen, trees
    cdef PairEdge* links
    cdef uint32_t nodes, count, front
    cdef bint strictly_before, integral
    cdef double end
    cdef ParetoLabels found
    cdef IntMap seen

    def __init__(self, question, uint32_t nodes, links, Py_ssize_t limit):
        links = sorted(links, key=lambda link: link[:2])
        self.budget, self.nodes, self.count = question.budget, nodes, len(links)
        self.strictly_before, self.front = question.strictly_before, NONE
        self.question, self.integral = question, any(question.integral)
        self.names, self.link_store = [link[2] for link in links], Vector(sizeof(PairEdge))
        for first, second, _, a, b in links:
            (<PairEdge*>push(self.link_store))[0] = PairEdge(first, second, a, b)
        self.links = <PairEdge*>self.link_store.data
        self.chosen, self.trees, self.seen = Vector(4), Vector(4), IntMap()
        self.found = ParetoLabels(self.budget, limit // nodes + 1, 4 * nodes)
        order = []
        for share in SHARES:
            self.budget.reader.check()
            costs = [(1 - share) * link[0] + share * link[1] for link in links]
            order += sorted(range(len(links)), key=costs.__getitem__)
        self.orders = u32_vector(order)

    def skynet(self, bint one):
        """Cao, Candan and Sapino's two cursors: a tree holds the first cursor's link, and is
        completed greedily from the second's onwards."""
        cdef uint32_t start, resume, link
        self.sets = Vector(4, self.nodes)
        with nogil:
            for start in range(self.count):
                for resume in range(start + 1, self.count + 1):
                    make_sets(u32s(self.sets), self.nodes)
                    self.chosen.size = 0
                    self.take(u32s(self.sets), start)
                    for link in range(resume, self.count):
                        if self.chosen.size == self.nodes - 1:
                            break
                        self.take(u32s(self.sets), link)
                    spend(self.budget, self.count)
                    if self.chosen.size < self.nodes - 1:
                        break
                    self.keep()
                    if one:
                        break
                if one and self.found.store.size:
                    break

    def exact(self, double end):
        """Branch and bound. Under `bef`, no answer starts later than `end`."""
        self.end = above(end, False)
        self.sets = Vector(4, self.nodes * (self.nodes + 1))
        make_sets(u32s(self.sets), self.nodes)
        with nogil:
            self.branch(0, 0, 0)

    def results(self):
        """The names of each non-dominated tree's links, by ascending interval."""
        cdef Py_ssize_t i, size = self.nodes - 1
        cdef uint32_t label
        cdef ParetoLabel* at = self.found.at
        items = [(at[label].first, at[label].second, label) for label in range(len(self.found))]
        return [
            [self.names[u32s(self.trees)[label * size + i]] for i in range(size)]
            for _, _, label in self.question.front(items)
        ]

    cdef inline int take(self, uint32_t* sets, uint32_t link) except -1 nogil:
        if unite(sets, self.links[link].a, self.links[link].b):
            push_u32(self.chosen, link)
        return 0

    cdef int keep(self) except -1 nogil:
        """Record the chosen tree, unless its interval is known or dominated."""
        cdef ParetoLabel tree = ParetoLabel(0, 0, 0, 0, 0, 0, NONE)
        cdef uint32_t link, label
        for link in u32s(self.chosen)[:self.chosen.size]:
            tree.first += self.links[link].first
            tree.second += self.links[link].second
        cdef uint64_t interval = mix(float_key(tree.first)) + float_key(tree.second)
        cdef uint32_t* seen = map_entry(self.seen, interval)
        if seen[0] != NONE:
            return 0
        seen[0] = 0
        label = add(self.found, tree)
        if not self.strictly_before:
            self.front = self.found.unite(self.front, label, False)
        if self.found.at[label].state:
            self.found.store.size -= 1
            return 0
        return self.trees.extend(self.chosen.data, self.chosen.size)

    cdef int branch(self, uint32_t start, double first, double second) except -1 nogil:
        """Complete the chosen links in every way that uses none before `start`."""
        cdef uint32_t link
        cdef uint32_t* sets = u32s(self.sets) + self.chosen.size * self.nodes
        if self.chosen.size == self.nodes - 1:
            return self.keep()
        for link in range(start, self.count):
            if find_root(sets, self.links[link].a) == find_root(sets, self.links[link].b):
                continue
            if not self.is_promising(sets, link, first, second):
                break
            memcpy(sets + self.nodes, sets, 4 * self.nodes)
            self.take(sets + self.nodes, link)
            self.branch(link + 1, first + self.links[link].first, second + self.links[link].second)
            self.chosen.size -= 1
        return 0

    cdef int is_promising(
        self, uint32_t* sets, uint32_t start, double first, double second
    ) except -1 nogil:
        """Whether some completion could lie in a gap of the front found so far."""
        cdef double bounds[BLENDS]
        cdef uint32_t label = self.front
        cdef int blend
        for blend in range(1 if self.strictly_before else BLENDS):
            bounds[blend] = blended(blend, first, second) + self.completion(sets, start, blend)
            if bounds[blend] == INFINITY:
                return 0
        if self.strictly_before:
            return bounds[0] <= self.end
        # A new interval lies strictly below and left of a corner between two neighbours.
        second = INFINITY
        while True:
            first = INFINITY if label == NONE else below(self.found.at[label].first, self.integral)
            if first > bounds[0] and second > bounds[1]:
                for blend in range(2, BLENDS):
                    if blended(blend, first, second) <= bounds[blend]:
                        break
                else:
                    return 1
            if label == NONE:
                return 0
            second = below(self.found.at[label].second, self.integral)
            label = self.found.at[label].next

    cdef double completion(self, uint32_t* sets, uint32_t start, uint32_t blend) except -1 nogil:
        cdef uint32_t* spare = sets + self.nodes
        cdef uint32_t link, missing = self.nodes - 1 - self.chosen.size
        cdef double total = 0
        spend(self.budget, self.count + self.nodes)
        memcpy(spare, sets, 4 * self.nodes)
        for link in (u32s(self.orders) + blend * self.count)[:self.count]:
            if link >= start and unite(spare, self.links[link].a, self.links[link].b):
                total += blended(blend, self.links[link].first, self.links[link].second)
                missing -= 1
                if not missing:
                    return total
        return INFINITY


cdef inline double blended(uint32_t blend, double first, double second) noexcept nogil:
    return (1 - SHARES[blend]) * first + SHARES[blend] * second
