"""The Pareto front of Steiner trees, by label setting over subsets of the terminals.

A label is a tree for a node and a subset. It grows by an edge, or joins another at its node.
The bounds and the pruning are those of Hougardy, Silvanus and Vygen, "Dijkstra meets Steiner",
applied to both costs. The last group is the root, and is in no subset.

Cost: exponential in the number of terminals; the searches from them stop once they have met.
Invariant: labels are taken by rising bound on the first cost, so trees come in that order.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memmove

from wgsdb.query.search cimport Search, frontier, relax, settle
from wgsdb.query.skyline.labels cimport JOINED, PairQueue, Partial, Partials, add, loosened
from wgsdb.query.workspace cimport Link, Workspace, is_marked, mark
from wgsdb.storage.graph cimport FORWARD, Cursor, Graph, next_arc, open_arcs
from wgsdb.storage.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.pages cimport tick
from wgsdb.storage.vector cimport Vector, push, push_u32, u32s

cdef enum:
    MOST_GROUPS = 14
    RIVALS = 96

MAX_GROUPS = MOST_GROUPS


cdef struct Pair:
    double first
    double second


cdef struct Reach:
    # From one group to one node, by each cost: a bound on that cost, and the way's other cost
    # (infinite where the search stopped short of the node).
    double cost[2]
    double other[2]


cdef struct Subset:
    # In each cost, the spanning tree of the groups outside the subset; negative until needed.
    double outside[2]
    # Ways to join the subset to a terminal outside it. A label that one of them beats is useless.
    Pair rivals[RIVALS]
    int count


@cython.final
cdef class TreeFront:
    """Yields a node and the edges of each tree, by rising cost in `first` and falling in `second`.

    `second` must cost what `first` has as its other end.
    """

    cdef Graph graph
    cdef readonly Partials labels
    cdef PairQueue queue
    cdef int count
    cdef uint32_t everything, single
    cdef double second_bound, factor
    cdef double radius[MOST_GROUPS][2]
    cdef double apart[MOST_GROUPS][MOST_GROUPS][2]
    # A node's link holds its row of `reaches` as `parent`, and its latest label as `edge`.
    cdef Workspace nodes
    cdef Vector reaches, subsets, groups_at, same_state
    cdef IntMap latest

    def __init__(self, Graph first, Graph second, groups, double epsilon, limit):
        self.graph, self.count, self.factor = first, len(groups), 1 + epsilon
        self.labels, self.queue, self.latest = Partials(limit), PairQueue(), IntMap()
        self.nodes, self.same_state = Workspace(first.node_rows), Vector(4)
        self.reaches, self.groups_at = Vector(self.count * sizeof(Reach)), Vector(4)
        self.everything, self.second_bound = (1 << self.count - 1) - 1, INFINITY
        self.subsets = Vector(sizeof(Subset), self.everything + 1)
        for mask in range(self.everything + 1):
            self.subset(mask).outside[0] = -1
        for i, group in enumerate(groups):
            self.single |= (len(group) == 1) << i
            for node in group:
                row = self.row(node)
                u32s(self.groups_at)[row] |= 1 << i
        for i, group in enumerate(groups):
            for cost, graph in enumerate((first, second)):
                if not self.explore(Search(graph, False, False), group, i, cost):
                    return
        for i, group in enumerate(groups[:-1]):
            for node in group:
                self.offer(Partial(0, 0, node, NONE, NONE, 1 << i, NONE))

    def __iter__(self):
        return self

    def __next__(self):
        cdef uint32_t label
        with nogil:
            label = self.advance()
        if label == NONE:
            raise StopIteration
        cdef Partial tree
        edges, stack, node = [], [label], self.labels.at[label].node
        while stack:
            tree = self.labels.at[<uint32_t>stack.pop()]
            if tree.parent != NONE:
                stack.append(tree.parent)
                (stack if tree.state & JOINED else edges).append(tree.edge)
        return [node], edges

    cdef inline Subset* subset(self, uint32_t mask) noexcept nogil:
        return <Subset*>self.subsets.data + mask

    cdef inline Reach* reach(self, uint32_t row) noexcept nogil:
        return <Reach*>self.reaches.data + <size_t>row * self.count

    cdef inline uint32_t row(self, uint32_t node) except? 0xFFFFFFFEu nogil:
        cdef Reach* reach
        cdef int i
        if not is_marked(self.nodes, node):
            mark(self.nodes, node)
            self.nodes.links[node] = Link(self.reaches.size, NONE)
            push_u32(self.groups_at, 0)
            reach = <Reach*>push(self.reaches)
            for i in range(self.count):
                reach[i].cost[0] = reach[i].cost[1] = INFINITY
                reach[i].other[0] = reach[i].other[1] = INFINITY
        return self.nodes.links[node].parent

    cdef bint explore(self, Search search, group, int index, int cost) except -1:
        """Search from a group until it has met every other. False if it never does."""
        cdef uint32_t row, met = 0, everyone = (1 << self.count) - 1
        cdef Cursor arc
        cdef double other
        cdef int i
        for node in group:
            search.add_source(node, 0, 0)
            self.reach(self.row(node))[index].other[cost] = 0
        with nogil:
            while met != everyone and settle(search):
                row = self.row(search.node)
                self.reach(row)[index].cost[cost] = search.distance
                other = self.reach(row)[index].other[cost]
                for i in range(self.count):
                    if (u32s(self.groups_at)[row] & ~met) >> i & 1:
                        self.apart[index][i][cost] = search.distance
                met |= u32s(self.groups_at)[row]
                open_arcs(search.graph, &arc, search.node, FORWARD)
                while next_arc(search.graph, &arc):
                    if relax(search, arc.node, search.distance + arc.cost, Link(NONE, NONE), 0):
                        row = self.row(arc.node)
                        self.reach(row)[index].other[cost] = other + self.other_cost(&arc, cost)
            self.radius[index][cost] = frontier(search)
        return met == everyone

    cdef inline double other_cost(self, const Cursor* arc, int cost) noexcept nogil:
        """The cost of an arc that a search by `cost` is not adding up."""
        if cost == 0:
            return arc.other
        return self.graph.edge_share * arc.other + self.graph.other_share * arc.cost

    cdef uint32_t advance(self) except? 0 nogil:
        cdef Cursor arc
        cdef Partial tree, other
        cdef uint32_t label, mask, row, partner
        cdef uint32_t* latest
        cdef double second
        while self.queue.take(&label, &second):
            tick(self.graph.reader, 4)
            tree = self.labels.at[label]
            mask, row = tree.state & self.everything, self.nodes.links[tree.node].parent
            if second >= self.second_bound or self.is_beaten(&tree, mask, True):
                continue
            if mask == self.everything and u32s(self.groups_at)[row] > self.everything:
                self.second_bound = tree.second / self.factor
                return label
            latest = map_entry(self.latest, <uint64_t>tree.node << 32 | mask)
            self.same_state.resize(self.labels.store.size)
            u32s(self.same_state)[label], latest[0] = latest[0], label
            partner = self.labels.at[label].next = self.nodes.links[tree.node].edge
            self.nodes.links[tree.node].edge = label
            while partner != NONE:
                tick(self.graph.reader, 1)
                other = self.labels.at[partner]
                if not other.state & mask:
                    self.offer(
                        Partial(
                            tree.first + other.first, tree.second + other.second, tree.node,
                            label, partner, mask | other.state | JOINED, NONE,
                        )
                    )
                partner = other.next
            open_arcs(self.graph, &arc, tree.node, FORWARD)
            while next_arc(self.graph, &arc):
                self.offer(
                    Partial(
                        tree.first + arc.cost, tree.second + arc.other, arc.node,
                        label, arc.edge, mask, NONE,
                    )
                )
        return NONE

    cdef int offer(self, Partial tree) except -1 nogil:
        cdef uint32_t mask = tree.state & self.everything
        if self.is_beaten(&tree, mask, False):
            return 0
        cdef uint32_t row = self.row(tree.node)
        cdef const Reach* reach = self.reach(row)
        cdef double second = tree.second + self.bound(reach, mask, 1)
        cdef Subset* subset = self.subset(mask)
        cdef int i
        if second >= self.second_bound:
            return 0
        for i in range(self.count):
            if (self.single & ~mask) >> i & 1:
                add_rival(subset, tree.first + reach[i].cost[0], tree.second + reach[i].other[0])
                add_rival(subset, tree.first + reach[i].other[1], tree.second + reach[i].cost[1])
        cdef double first = tree.first + self.bound(reach, mask, 0)
        return self.queue.put(first, second, add(self.labels, tree))

    cdef bint is_beaten(self, const Partial* tree, uint32_t mask, bint thorough) noexcept nogil:
        """The latest label of a node and subset is nearly always the one that beats another."""
        if is_outdone(self.subset(mask), tree.first, tree.second):
            return True
        cdef uint32_t label = map_get(self.latest, <uint64_t>tree.node << 32 | mask)
        while label != NONE:
            if self.labels.at[label].second <= tree.second:
                if self.labels.at[label].first <= tree.first:
                    return True
            label = u32s(self.same_state)[label] if thorough else NONE
        return False

    cdef double bound(self, const Reach* reach, uint32_t mask, int cost) noexcept nogil:
        """What joining the groups outside `mask` to a node costs at least: the way to the
        farthest, and half of a tour through them all."""
        cdef double way, farthest = 0, nearest = INFINITY, next_nearest = INFINITY
        cdef int i
        for i in range(self.count):
            if not mask >> i & 1:
                way = min(reach[i].cost[cost], self.radius[i][cost])
                farthest = max(farthest, way)
                next_nearest = min(next_nearest, max(nearest, way))
                nearest = min(nearest, way)
        if mask == self.everything:
            return farthest
        if self.subset(mask).outside[0] < 0:
            for i in range(2):
                self.subset(mask).outside[i] = self.span(mask, i)
        return max(farthest, (nearest + next_nearest + self.subset(mask).outside[cost]) / 2)

    cdef double span(self, uint32_t taken, int cost) noexcept nogil:
        """Prim's algorithm over the groups outside `taken`, from the root."""
        cdef double gaps[MOST_GROUPS]
        cdef double total = 0
        cdef int i, nearest, last = self.count - 1
        for i in range(self.count):
            gaps[i] = INFINITY
        while taken != self.everything:
            nearest = -1
            for i in range(self.count - 1):
                if not taken >> i & 1:
                    gaps[i] = min(gaps[i], self.apart[last][i][cost])
                    if nearest < 0 or gaps[i] < gaps[nearest]:
                        nearest = i
            total, taken, last = total + gaps[nearest], taken | 1 << nearest, nearest
        return total


cdef inline int rivals_up_to(const Subset* subset, double first) noexcept nogil:
    cdef int half, start = 0, size = subset.count
    while size > 1:
        half = size // 2
        start += half * (subset.rivals[start + half - 1].first <= first)
        size -= half
    return start + (size > 0 and subset.rivals[start].first <= first)


cdef inline bint is_outdone(const Subset* subset, double first, double second) noexcept nogil:
    cdef int count = rivals_up_to(subset, first)
    if not count:
        return False
    cdef Pair rival = subset.rivals[count - 1]
    return rival.second <= second and loosened(rival.first + rival.second) < first + second


cdef void add_rival(Subset* subset, double first, double second) noexcept nogil:
    """Keep the rivals a staircase. Leaving one out is safe."""
    cdef int stop = rivals_up_to(subset, first), start = stop
    cdef size_t size
    if first + second == INFINITY or (start and subset.rivals[start - 1].second <= second):
        return
    start -= start > 0 and subset.rivals[start - 1].first == first
    while stop < subset.count and subset.rivals[stop].second >= second:
        stop += 1
    if start < stop or subset.count < RIVALS:
        size = (subset.count - stop) * sizeof(Pair)
        memmove(subset.rivals + start + 1, subset.rivals + stop, size)
        subset.rivals[start] = Pair(first, second)
        subset.count += start + 1 - stop
