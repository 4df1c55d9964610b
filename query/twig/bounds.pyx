"""Lower bounds on the rest of a match, for every link and node, worked out from the leaves up.

Links in a chain never share an edge, so their costs add up. Sibling subtrees add up only if
they cannot share one; otherwise the dearest counts. Each node keeps its two best costs by
different next nodes, so that no bound relies on turning straight back. A node with no finite
bound cannot be part of a match.

Two more bounds hold however paths overlap. Steps that must land on different nodes need an edge
each. And some steps may be named as groups: a match holds a tree that reaches them all (Dreyfus
and Wagner, "The Steiner Problem in Graphs"), which is by far the best bound for long branches.

Cost: a backward scan for each `/`, a backward search for each `//` and each set of groups.
"""

cimport cython

from wgsdb.query.core.budget cimport budget_of, reserve
from wgsdb.query.core.heap cimport heap_min, heap_pop, heap_push
from wgsdb.query.core.search cimport Search, settle
from wgsdb.query.core.workspace cimport Link, is_done, is_marked, mark, mark_done
from wgsdb.query.twig.arcs cimport expand_usable, next_usable
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport push, push_u32, u32s
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.view cimport BACKWARD, Cursor, open_arcs

ROW_BYTES = sizeof(Label) + sizeof(Link)
cdef uint64_t SECOND = 1ULL << 32


cdef struct Waiting:
    double key
    uint64_t item


@cython.final
cdef class Queue:
    """The heap, with a plain line beside it for keys that arrive in order.

    Equal weights never reach the heap, and zero weights are searched breadth first.
    """

    def __cinit__(self):
        self.heap, self.line = Heap(), Vector(sizeof(Waiting))

    cdef int put(self, double key, uint64_t item) except -1 nogil:
        if self.first == self.line.size:
            self.first = self.line.size = 0
        elif key < (<Waiting*>self.line.data)[self.line.size - 1].key:
            return heap_push(self.heap, key, item)
        (<Waiting*>push(self.line))[0] = Waiting(key, item)
        return 0

    cdef bint take(self) noexcept nogil:
        """Move the least entry to `key` and `item`. False if there is none."""
        cdef const Waiting* head = <Waiting*>self.line.data + self.first
        if self.first < self.line.size and head.key <= heap_min(self.heap):
            self.key, self.item = head.key, head.item
            self.first += 1
            return True
        if not self.heap.size:
            return False
        self.key = heap_min(self.heap)
        self.item = heap_pop(self.heap)
        return True

    cdef void clear(self) noexcept nogil:
        self.heap.clear()
        self.first = self.line.size = 0


@cython.final
cdef class Bounds:
    """The bounds of `twig` within `scope`. Their memory is charged to `held`."""

    def __cinit__(self, Graph graph, twig, scope, Reservation held):
        cdef StepBounds* step
        cdef int i, j
        self.graph, self.held, self.queue = graph, held, Queue()
        self.budget, self.unique = budget_of(graph.reader), twig.unique
        self.count, self.roots = len(twig.parents), scope.candidates[0]
        self.kept = list(scope.candidates)
        self.cheapest = max(0, graph.least_weight)
        rivals, shares = scope.rivals(twig), scope.shares(twig)
        for i in range(self.count):
            step = &self.steps[i]
            step.parent, step.end = twig.parents[i], twig.subtree(i).stop
            step.children = twig.parents.count(i)
            step.max_hops = min(twig.max_hops[i] or <object>NONE, <object>NONE)
            step.candidates = (<NodeSet>scope.candidates[i]).bits
            step.rivals, step.entry = rivals[i], INFINITY
            step.is_chain = all([twig.parents[j] == j - 1 for j in range(i + 1, step.end)])
            for j in range(i, step.end):
                step.shares |= <uint32_t>shares[j]
                step.has_paths |= twig.max_hops[j] != 1
                if j in scope.groups:
                    step.groups |= 1u << <int>scope.groups.index(j)
        for i in range(self.count):
            for j in range(self.count):
                if self.steps[i].shares & ((1ULL << self.steps[j].end) - (1ULL << j)):
                    self.steps[i].clashes |= 1u << j
        spine = [group for group in scope.groups if len(twig.lineage(group)) == group + 1]
        self.fill_trees([scope.candidates[i] for i in scope.groups], (1 << len(spine)) - 1)
        for i in range(self.count - 1, 0, -1):
            if 1 < self.steps[i].max_hops < NONE:
                self.fill_hops(i, scope.candidates[i])
            region = scope.regions[i]
            if self.steps[i].max_hops == 1:
                region = scope.candidates[self.steps[i].parent]
            self.fill_costs(i, scope.candidates[i], region)
        self.queue = None

    cdef Workspace new_table(self, CostTable* table):
        cdef Workspace space = Workspace(self.graph.node_rows)
        table[0] = CostTable(space.labels, <double*>space.links, space.stamp)
        self.kept.append(space)
        return space

    cdef int fill_trees(self, list groups, uint32_t spine) except -1:
        """The groups in `spine` lie on one path, in order, so a tree has only the last few."""
        cdef uint32_t members, first, node
        cdef Search search
        if groups:
            self.new_table(&self.trees[0])
        for members in range(1, 1 << len(groups)):
            first = members & -members
            if first & spine and spine & ~members != first - 1:
                self.trees[members] = self.trees[0]
                continue
            reserve(self.held, ROW_BYTES * self.graph.node_rows)
            search = Search(self.graph, backward=True, linked=False)
            self.kept.append(search.space)
            self.trees[members] = CostTable(search.space.labels, NULL, search.space.stamp)
            for node in groups[(<object>first).bit_length() - 1]:
                if members == first:
                    search.add_source(node, 0, 0)
                elif has_row(&self.trees[members - first], node):
                    search.add_source(node, least(&self.trees[members - first], node), 0)
            with nogil:
                self.fill_tree(members, search)
        return 0

    cdef int fill_tree(self, uint32_t members, Search search) except -1 nogil:
        """A tree forks at its root, or starts with an edge."""
        cdef uint32_t node, part
        cdef double cost
        for node in range(self.graph.node_rows):
            tick(self.graph.reader, 1)
            cost, part = INFINITY, (members - 1) & members
            while part > members - part:
                cost = min(
                    cost, least(&self.trees[part], node) + least(&self.trees[members - part], node)
                )
                part = (part - 1) & members
            if cost < INFINITY:
                search.add_source(node, cost, 0)
        while settle(search):
            expand_usable(search)
        return 0

    cdef int fill_hops(self, int link, NodeSet ends) except -1:
        """Breadth first, back from the nodes where `link` can end, as far as its limit."""
        cdef Workspace space = self.new_table(&self.steps[link].hops)
        cdef Vector line = Vector(4)
        cdef Py_ssize_t i, start = 0, stop
        cdef uint32_t hops = 0
        cdef Cursor arc
        with nogil:
            for i in range(ends.members.size):
                if below(self, link, u32s(ends.members)[i], NONE) < INFINITY:
                    push_u32(line, u32s(ends.members)[i])
            while start < line.size and hops < self.steps[link].max_hops:
                hops, stop = hops + 1, line.size
                for i in range(start, stop):
                    open_arcs(self.graph, &arc, u32s(line)[i], BACKWARD)
                    while next_usable(self.graph, &arc):
                        if not is_marked(space, arc.node):
                            space.labels[arc.node] = Label(hops, space.stamp, NONE)
                            push_u32(line, arc.node)
                start = stop
        reserve(self.held, ROW_BYTES * min(line.size, self.graph.node_rows))
        return 0

    cdef int fill_costs(self, int link, NodeSet ends, NodeSet region) except -1:
        """Fill a link's table for the nodes of `region`, or for all."""
        cdef Workspace space = self.new_table(&self.steps[link].costs)
        cdef const uint8_t* allowed = NULL if region is None else region.bits
        cdef StepBounds* step = &self.steps[link]
        cdef Py_ssize_t i
        cdef uint32_t node
        cdef Cursor arc
        reserve(self.held, ROW_BYTES * (self.graph.node_rows if region is None else len(region)))
        with nogil:
            for i in range(ends.members.size):
                node = u32s(ends.members)[i]
                if below(self, link, node, NONE) == INFINITY:
                    continue
                open_arcs(self.graph, &arc, node, BACKWARD)
                while next_usable(self.graph, &arc):
                    if is_allowed(step, allowed, arc.node):
                        step.entry = min(step.entry, arc.cost)
                        offer(
                            space, self.queue, step, arc.node, node,
                            arc.cost + below(self, link, node, arc.node),
                        )
            self.spread(link, space, allowed)
        return 0

    cdef int spread(self, int link, Workspace space, const uint8_t* region) except -1 nogil:
        """Dijkstra's algorithm. A node's second cost serves only its best next node."""
        cdef StepBounds* step = &self.steps[link]
        cdef double* seconds = step.costs.seconds
        cdef uint32_t node, after
        cdef bint second
        cdef double cost
        cdef Cursor arc
        while self.queue.take():
            node, second, cost = <uint32_t>self.queue.item, self.queue.item >> 32, self.queue.key
            after = space.labels[node].origin
            if second:
                if cost != seconds[node] or (
                    is_marked(space, after) and seconds[after] <= cost + self.cheapest
                ):
                    continue
            elif is_done(space, node):
                continue
            else:
                mark_done(space, node)
                if seconds[node] < INFINITY and not (
                    is_marked(space, after) and seconds[after] <= seconds[node] + self.cheapest
                ):
                    self.queue.put(seconds[node], node | SECOND)
            open_arcs(self.graph, &arc, node, BACKWARD)
            while next_usable(self.graph, &arc):
                if (arc.node == after) == second and is_allowed(step, region, arc.node):
                    offer(space, self.queue, step, arc.node, node, cost + arc.cost)
        return 0

    cdef double at_branch(self, int step, uint32_t node, uint32_t before) noexcept nogil:
        cdef int links[MOST_STEPS]
        cdef double costs[MOST_STEPS]
        cdef uint32_t clashes[MOST_STEPS]
        cdef StepBounds* own = &self.steps[step]
        cdef int i, link = step + 1
        for i in range(own.children):
            links[i], clashes[i] = link, self.steps[link].clashes
            costs[i] = onward(self, link, node, before)
            if costs[i] == INFINITY:
                return INFINITY
            link = self.steps[link].end
        cdef double cost = combine(own.children, links, costs, clashes)
        return max(cost, least(&self.trees[own.groups], node)) if own.groups else cost

    cdef double entries(self, uint32_t steps) noexcept nogil:
        """A bound on reaching a new node for each of `steps`: rivals need an edge each."""
        cdef double total, best = 0
        cdef uint32_t allowed
        cdef int i, j
        for i in range(1, self.count):
            if steps >> i & 1:
                total, allowed = self.steps[i].entry, steps & self.steps[i].rivals
                for j in range(1, self.count):
                    if allowed >> j & 1:
                        total += self.steps[j].entry
                        allowed &= self.steps[j].rivals
                best = max(best, total)
        return best


cdef inline bint is_allowed(
    const StepBounds* step, const uint8_t* region, uint32_t node
) noexcept nogil:
    if region != NULL and not has_bit(region, node):
        return False
    return step.hops.labels == NULL or has_row(&step.hops, node)


cdef inline int offer(
    Workspace space, Queue queue, const StepBounds* step, uint32_t node, uint32_t after, double cost
) except -1 nogil:
    """Note that `node` can finish at `cost` by going to `after`."""
    cdef Label* label = &space.labels[node]
    cdef double* second = &step.costs.seconds[node]
    if cost == INFINITY:
        return 0
    if not is_marked(space, node):
        mark(space, node)
        second[0] = INFINITY
    elif cost >= label.distance:
        if after != label.origin and cost < second[0]:
            second[0] = cost
            if is_done(space, node):
                queue.put(cost, node | SECOND)
        return 0
    elif after != label.origin:
        second[0] = label.distance
    label.distance, label.origin = cost, after
    return queue.put(cost, node) if step.max_hops > 1 else 0


cdef double combine(
    int count, const int* links, const double* costs, const uint32_t* clashes
) noexcept nogil:
    """A bound on several subtrees together: a large sum over some that share no edge."""
    cdef double total, best = 0
    cdef uint32_t barred
    cdef int i, j
    for i in range(count):
        total, barred = costs[i], clashes[i]
        for j in range(count):
            if j != i and not barred >> links[j] & 1:
                total += costs[j]
                barred |= clashes[j]
        best = max(best, total)
    return best
