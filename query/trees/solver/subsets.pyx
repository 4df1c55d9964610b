"""A cheapest tree, by best-first dynamic programming over subsets of the terminals.

After Hougardy, Silvanus and Vygen, "Dijkstra meets Steiner", and Li et al., "Efficient and
Progressive Group Steiner Tree Search". A state is the cheapest tree that joins a node to a set of
terminals. It grows along an edge, or merges with another at its node. The A* estimate of the rest
is the dual value of the cuts that the rest must still enter. A state is dropped if its terminals
are known to hang on to the others more cheaply.

Cost: O(3^t n + 2^t m log m) for t terminals at worst; the bounds usually leave little of that.
Invariant: the estimate is consistent, so states are final, and in order, when they are taken.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.query.core.budget cimport Reservation, reserve, spend
from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push
from wgsdb.query.core.memory_graph cimport MemoryArc, degree
from wgsdb.query.core.spread cimport Spread, add_source
from wgsdb.query.core.tolerance cimport above
from wgsdb.query.trees.solver.ascent cimport Ascent
from wgsdb.query.trees.solver.instance cimport TIP, Instance, Solution
from wgsdb.storage.containers.intmap cimport NONE, IntMap, MapSlot, lowest_bit, map_entry
from wgsdb.storage.containers.vector cimport Vector, doubles, push, push_u32

from wgsdb.query.core.budget import TooLarge
from wgsdb.query.trees.solver import tuning

MOST_TERMINALS = 64
# What a search holds for each node: these, and two floats for each terminal.
cdef Py_ssize_t NODE_BYTES = 80
# With no more terminals than this, ceilings cost more than they save.
cdef uint32_t NO_CEILINGS = tuning.VERY_FEW


cdef struct SubsetState:
    double cost  # Without that of its own node.
    uint32_t node
    uint32_t subset
    # It is `left` grown along the edge `right`, or if `merged` the two states together.
    uint32_t left
    uint32_t right
    bint merged
    bint taken


cdef struct Subset:
    uint64_t mask
    # A forest of cost `ceiling` hangs each of its terminals on to one of `anchors`.
    double ceiling
    uint64_t anchors
    # The least distance from one of its terminals to the terminal `neighbour`; -1 until known.
    double gap
    int neighbour


cdef struct TakenState:
    uint64_t mask
    double excess  # The state's cost less the dual value of the cuts that it has entered.
    uint32_t state


cdef struct Bucket:
    # Where a node's taken states lie, least excess first.
    Py_ssize_t start
    uint32_t size
    uint32_t capacity


@cython.final
cdef class SubsetSearch:
    """Looks for a tree that costs at most `limit`. Call `run` once. May raise `TooLarge`.

    Each tip of the instance takes a bit of the sets too, which a state gets on passing it.
    """

    cdef Instance instance
    cdef Ascent ascent
    cdef Spread down
    cdef double limit
    cdef Reservation held
    cdef Py_ssize_t state_bytes
    # No tree costs less, unless it costs more than `limit`.
    cdef readonly double bound
    cdef uint32_t root
    cdef uint64_t everything, tips
    cdef uint64_t* bits
    cdef SubsetState* states
    cdef Subset* subsets
    cdef IntMap state_at, subset_at
    cdef Heap heap
    cdef Vector state_store, subset_store, bit_store, buckets, taken, distances

    def __cinit__(self, Instance instance, uint32_t root, double limit):
        cdef uint32_t node, i, count = instance.terminal_count
        self.instance, self.limit, self.root = instance, limit, instance.terminals[root]
        tips = [node for node in range(instance.node_count) if instance.roles[node] & TIP]
        if count + len(tips) > MOST_TERMINALS:
            raise TooLarge(
                f"the exact search takes at most {MOST_TERMINALS} terminals after reductions"
            )
        self.held = instance.budget.reserve("name fewer terminals")
        reserve(self.held, <Py_ssize_t>instance.node_count * (16 * count + NODE_BYTES))
        self.ascent = Ascent(instance, root, True)
        self.bit_store = Vector(8, instance.node_count)
        self.bits = <uint64_t*>self.bit_store.data
        for i in range(count):
            if i != root:
                self.bits[instance.terminals[i]] = 1ULL << i
                self.everything |= 1ULL << i
        for i, node in enumerate(tips, count):
            self.bits[node] = 1ULL << i
            self.tips |= 1ULL << i
        self.everything |= self.tips
        self.state_store, self.subset_store = Vector(sizeof(SubsetState)), Vector(sizeof(Subset))
        self.buckets = Vector(sizeof(Bucket), instance.node_count)
        self.taken = Vector(sizeof(TakenState))
        self.state_at, self.subset_at, self.heap = IntMap(), IntMap(), Heap()
        self.distances = Vector(8)

    def run(self):
        """A cheapest tree, or None if it would cost more than the limit."""
        cdef uint32_t goal
        self.ascent.run()
        self.bound = self.ascent.bound
        if self.bound > self.limit or self.bound == INFINITY:
            return None
        if not self.everything:
            return Solution(self.instance, self.bound)
        self.down = self.ascent.from_root()
        if not self.tips and self.instance.terminal_count > NO_CEILINGS:
            self.measure(Spread(self.instance))
        with nogil:
            goal = self.search()
        return None if goal == NONE else self.trace(goal)

    cdef int measure(self, Spread spread) except -1:
        """Table the distances from terminals, for the ceilings. These would not heed tips."""
        cdef Py_ssize_t node, i, count = self.instance.terminal_count
        with nogil:
            self.distances.resize(self.instance.node_count * count)
            for i in range(count):
                spread.reset()
                add_source(spread, self.instance.terminals[i])
                spread.run(INFINITY)
                for node in range(self.instance.node_count):
                    doubles(self.distances)[node * count + i] = spread.labels[node].distance
        return 0

    cdef uint32_t search(self) except? 0 nogil:
        cdef uint32_t i, node, index
        cdef double key
        cdef SubsetState* state
        for i in range(self.instance.terminal_count):
            node = self.instance.terminals[i]
            if node != self.root:
                self.reach(node, self.subset(self.bits[node]), 0, 0, NONE, NONE, False)
        while self.heap.size:
            key = heap_min(self.heap)
            index = heap_pop(self.heap)
            state = &self.states[index]
            if state.taken or state.cost > self.subsets[state.subset].ceiling:
                continue
            state.taken, self.bound = True, key
            if state.node == self.root and self.subsets[state.subset].mask == self.everything:
                return index
            if self.distances.size:
                self.lower_ceiling(state)
            self.merge(index)
            if self.states[index].node != self.root:
                self.extend(index)
            self.check_memory()
        return NONE

    cdef int check_memory(self) except -1 nogil:
        """Tables double when they grow, so twice what is in use is reserved."""
        cdef Py_ssize_t before = self.state_bytes
        self.state_bytes = 2 * (
            self.state_store.size * (sizeof(SubsetState) + 2 * sizeof(MapSlot))
            + self.subset_store.size * (sizeof(Subset) + 2 * sizeof(MapSlot))
            + self.taken.size * sizeof(TakenState)
            + self.heap.size * 16
        )
        return reserve(self.held, self.state_bytes - before)

    cdef uint32_t subset(self, uint64_t mask) except? 0 nogil:
        cdef uint32_t* index = map_entry(self.subset_at, mask)
        if index[0] == NONE:
            index[0] = self.subset_store.size
            (<Subset*>push(self.subset_store))[0] = Subset(mask, INFINITY, 0, -1, 0)
            self.subsets = <Subset*>self.subset_store.data
        return index[0]

    cdef inline double entered(self, uint32_t node, uint64_t mask) noexcept nogil:
        """The dual value of the cuts of the terminals in `mask` that do not hold `node`."""
        cdef double* holding = doubles(self.ascent.holding) + node * self.ascent.dual_values.size
        cdef double total = 0
        cdef int i
        mask &= ~self.tips
        while mask:
            i = lowest_bit(mask)
            total += doubles(self.ascent.dual_values)[i] - holding[i]
            mask &= mask - 1
        return total

    cdef inline double slack(self, uint32_t node) noexcept nogil:
        """The greatest excess that a state at `node` may have."""
        return self.limit - self.ascent.bound - self.down.labels[node].distance

    cdef int reach(
        self,
        uint32_t node,
        uint32_t subset,
        double cost,
        double excess,
        uint32_t left,
        uint32_t right,
        bint merged,
    ) except -1 nogil:
        if cost > self.subsets[subset].ceiling:
            return 0
        spend(self.instance.budget, 16)
        cdef uint32_t* index = map_entry(self.state_at, <uint64_t>subset << 32 | node)
        if index[0] == NONE:
            index[0] = self.state_store.size
            push(self.state_store)
            self.states = <SubsetState*>self.state_store.data
        elif self.states[index[0]].taken or self.states[index[0]].cost <= cost:
            return 0
        self.states[index[0]] = SubsetState(cost, node, subset, left, right, merged, False)
        return heap_push(
            self.heap, self.ascent.bound + self.down.labels[node].distance + excess, index[0]
        )

    cdef int extend(self, uint32_t index) except -1 nogil:
        """Grow a state along each edge. It takes in a terminal that it comes to."""
        cdef SubsetState state = self.states[index]
        cdef uint64_t mask = self.subsets[state.subset].mask, gained
        cdef uint64_t tip = self.bits[state.node] & self.tips
        cdef uint32_t at, subset
        cdef double cost, excess
        cdef MemoryArc arc
        for at in range(self.instance.first[state.node], self.instance.first[state.node + 1]):
            arc = self.instance.arcs[at]
            cost = state.cost + self.instance.edges[arc.edge].cost
            cost += self.instance.node_costs[state.node]
            if cost > self.subsets[state.subset].ceiling or self.bits[arc.node] & mask:
                continue
            if tip and arc.node != self.root:
                continue
            excess = cost - self.entered(arc.node, mask)
            if excess <= self.slack(arc.node):
                gained = tip | self.bits[arc.node] & ~self.tips
                subset = self.subset(mask | gained) if gained else state.subset
                self.reach(arc.node, subset, cost, excess, index, arc.edge, False)
        return spend(self.instance.budget, 16 + 4 * degree(self.instance, state.node))

    cdef int merge(self, uint32_t index) except -1 nogil:
        """Merge a state with each that was taken at its node and has other terminals."""
        cdef SubsetState state = self.states[index], other
        cdef Bucket* bucket = <Bucket*>self.buckets.data + state.node
        cdef TakenState* taken = <TakenState*>self.taken.data + bucket.start
        cdef uint64_t mask = self.subsets[state.subset].mask
        cdef uint64_t own = mask & ~self.bits[state.node] & ~self.tips
        cdef double excess = state.cost - self.entered(state.node, mask)
        cdef double room = self.slack(state.node) - excess
        cdef uint32_t subset, i = 0
        if not own:
            return 0
        while i < bucket.size and taken[i].excess <= room:
            if not taken[i].mask & own:
                other = self.states[taken[i].state]
                subset = self.subset(mask | taken[i].mask)
                self.add_ceilings(subset, state.subset, other.subset)
                self.reach(
                    state.node, subset, state.cost + other.cost, excess + taken[i].excess,
                    index, taken[i].state, True,
                )
                spend(self.instance.budget, 16)
            i += 1
        self.store(bucket, TakenState(mask, excess, index))
        return spend(self.instance.budget, i // 4)

    cdef int store(self, Bucket* bucket, TakenState item) except -1 nogil:
        cdef Py_ssize_t start = self.taken.size
        if bucket.size == bucket.capacity:
            bucket.capacity = 2 * bucket.capacity + 2
            self.taken.resize(start + bucket.capacity)
            memcpy(
                <TakenState*>self.taken.data + start,
                <TakenState*>self.taken.data + bucket.start,
                bucket.size * sizeof(TakenState),
            )
            bucket.start = start
        (<TakenState*>self.taken.data)[bucket.start + bucket.size] = item
        bucket.size += 1
        return 0

    cdef void lower_ceiling(self, SubsetState* state) noexcept nogil:
        """Hang the state on to the nearest other terminal, from its node or a terminal."""
        cdef Subset* subset = &self.subsets[state.subset]
        cdef uint64_t mask = subset.mask
        cdef int anchor = 0
        cdef double gap
        if subset.gap < 0:
            subset.gap = INFINITY
            while mask:
                gap = self.way_out(self.instance.terminals[lowest_bit(mask)], subset.mask, &anchor)
                if gap < subset.gap:
                    subset.gap, subset.neighbour = gap, anchor
                mask &= mask - 1
        gap = self.way_out(state.node, subset.mask, &anchor)
        if subset.gap + self.instance.node_costs[state.node] < gap:
            gap, anchor = subset.gap + self.instance.node_costs[state.node], subset.neighbour
        gap = above(state.cost + gap, False)
        if gap < subset.ceiling:
            subset.ceiling, subset.anchors = gap, 1ULL << anchor

    cdef double way_out(self, uint32_t node, uint64_t mask, int* anchor) noexcept nogil:
        """The distance to the nearest terminal that is not in `mask`, which becomes `anchor`."""
        cdef int i, count = self.instance.terminal_count
        cdef double* distances = doubles(self.distances) + <Py_ssize_t>node * count
        cdef double least = INFINITY
        for i in range(count):
            if distances[i] < least and not mask >> i & 1:
                least, anchor[0] = distances[i], i
        return least

    cdef void add_ceilings(self, uint32_t both, uint32_t left, uint32_t right) noexcept nogil:
        """Two forests serve for their union, unless each hangs on to the other."""
        cdef Subset* a = &self.subsets[left]
        cdef Subset* b = &self.subsets[right]
        cdef Subset* whole = &self.subsets[both]
        if a.ceiling + b.ceiling < whole.ceiling:
            if not (a.anchors & b.mask and b.anchors & a.mask):
                whole.ceiling = a.ceiling + b.ceiling
                whole.anchors = (a.anchors | b.anchors) & ~whole.mask

    cdef Solution trace(self, uint32_t goal):
        """The goal's tree. Where branches overlap, at no cost, one that passes a tip wins."""
        cdef Solution tree = Solution(self.instance, self.instance.offset + self.states[goal].cost)
        cdef Vector seen = Vector(1, self.instance.node_count)
        cdef list stack = [goal]
        cdef SubsetState state
        seen.data[self.root] = True
        while stack:
            state = self.states[<uint32_t>stack.pop()]
            if state.merged and self.subsets[self.states[state.left].subset].mask & self.tips:
                stack += [state.right, state.left]
            elif state.merged:
                stack += [state.left, state.right]
            elif state.left != NONE:
                stack.append(state.left)
                if not seen.data[self.states[state.left].node]:
                    seen.data[self.states[state.left].node] = True
                    push_u32(tree.edges, state.right)
        return tree
