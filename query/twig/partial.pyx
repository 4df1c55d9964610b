"""A partial match, and a lower bound on any match that extends it.

Links are laid in preorder, an edge at a time. A subtree that is still to be laid either pays
for all its edges, or uses a paid one again and pays at least for what follows the last such.

Cost: O(t * h) for t tips and h hops.
Invariant: the hops form no cycle. A mark's `origin` has a bit for each tip that the node leads
to, and its `parent` a bit for each tip that leads to the node.
"""

cimport cython

from wgsdb.query.core.workspace cimport Label, Link
from wgsdb.query.twig.bounds cimport GROUP_SETS, StepBounds, below, combine, least, onward, passing
from wgsdb.query.twig.selectors cimport has_bit
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport push


@cython.final
cdef class Partial:
    def __cinit__(self, Bounds bounds):
        self.bounds = bounds
        self.hops = Vector(sizeof(MadeMove))
        self.marks = Workspace(bounds.graph.node_rows)

    cdef int load(self, uint32_t root, const Move* moves, Py_ssize_t count) except -1 nogil:
        """Become the match that starts at `root` and makes `moves`, which are listed last first."""
        cdef StepBounds* steps = self.bounds.steps
        cdef uint32_t node = root, before = NONE
        cdef int link = 1, other
        cdef Py_ssize_t i
        cdef MadeMove hop
        self.marks.reset()
        clear_mark(self.marks, root)
        self.hops.size = self.length = self.count = 0
        self.nodes[0], self.befores[0], self.cost = root, NONE, 0
        for i in range(count - 1, -1, -1):
            hop.move, hop.tail = moves[i], node
            hop.paid = not (is_marked(self.marks, hop.move.node) and self.has_edge(hop.move.edge))
            (<MadeMove*>push(self.hops))[0] = hop
            clear_mark(self.marks, hop.move.node)
            self.cost += hop.move.cost if hop.paid else 0
            node, before = hop.move.node, node
            self.length += 1
            if hop.move.arrives:
                self.nodes[link], self.befores[link], self.length = node, before, 0
                link += 1
                if link == self.bounds.count:
                    return 0
                node, before = self.nodes[steps[link].parent], self.befores[steps[link].parent]
        other = link
        while other < self.bounds.count:
            if other != link:
                node, before = self.nodes[steps[other].parent], self.befores[steps[other].parent]
            self.tips[self.count] = Tip(
                other, node, before, onward(self.bounds, other, node, before), 0, INFINITY, INFINITY
            )
            self.count += 1
            other = steps[other].end
        self.mark_relatives()
        for other in range(self.count):
            if steps[self.tips[other].link].shares:
                self.find_shared(other)
        return 0

    cdef void mark_relatives(self) noexcept nogil:
        cdef const MadeMove* hops = <MadeMove*>self.hops.data
        cdef Label* labels = self.marks.labels
        cdef Link* links = self.marks.links
        cdef uint32_t news = 1
        cdef Py_ssize_t i
        cdef const MadeMove* hop
        for i in range(self.count):
            labels[self.tips[i].node].origin |= 1u << i
            links[self.tips[i].node].parent |= 1u << i
        while news:
            news = 0
            for i in range(self.hops.size):
                hop = &hops[self.hops.size - 1 - i]
                news |= labels[hop.move.node].origin & ~labels[hop.tail].origin
                labels[hop.tail].origin |= labels[hop.move.node].origin
                hop = &hops[i]
                news |= links[hop.tail].parent & ~links[hop.move.node].parent
                links[hop.move.node].parent |= links[hop.tail].parent

    cdef void find_shared(self, int index) noexcept nogil:
        """Work out what a tip's subtree could save by using paid edges again."""
        cdef Tip* tip = &self.tips[index]
        cdef const StepBounds* own = &self.bounds.steps[tip.link]
        cdef const MadeMove* hop
        cdef Py_ssize_t i
        cdef double rest
        for i in range(self.hops.size):
            hop = <MadeMove*>self.hops.data + i
            if (
                not hop.paid
                or not own.shares >> hop.move.link & 1
                or is_barred(self, index, hop.move.node)
                or (hop.tail != tip.node and is_barred(self, index, hop.tail))
            ):
                continue
            rest = after_hop(self.bounds, tip, hop) if own.is_chain else 0
            if rest == INFINITY:
                continue
            tip.free += hop.move.cost
            tip.after_shared = min(tip.after_shared, rest)
            if not self.marks.links[hop.tail].parent >> index & 1:
                rest += self.bounds.cheapest
            tip.shared = min(tip.shared, rest)

    cdef bint has_edge(self, uint32_t edge) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.hops.size):
            if (<MadeMove*>self.hops.data)[i].move.edge == edge:
                return True
        return False

    cdef double bound(self) noexcept nogil:
        """The least that a whole match could cost, given each tip's `alone`. Sets `apart`."""
        cdef int links[MOST_STEPS]
        cdef double costs[MOST_STEPS]
        cdef uint32_t clashes[MOST_STEPS]
        cdef const Tip* tip
        cdef int i
        if not self.count:
            return self.cost
        for i in range(self.count):
            tip = &self.tips[i]
            links[i], clashes[i] = tip.link, self.bounds.steps[tip.link].clashes
            costs[i] = unpaid(tip.alone, tip.free, tip.shared)
            if i and is_left_behind(self, tip):
                clashes[0] &= ~(1u << tip.link)
                clashes[i] &= ~(1u << links[0])
        cdef double rest = combine(self.count, links, costs, clashes)
        for i in range(self.count):
            if i == 0 or clashes[0] >> links[i] & 1:
                costs[i] = 0
        self.apart = combine(self.count, links, costs, clashes)
        if not self.bounds.steps[0].is_chain:
            rest = max(rest, self.bounds.entries(self.unplaced()))
        if self.bounds.steps[0].groups:
            rest = max(rest, self.tree_bound())
        return self.cost + rest

    cdef uint32_t unplaced(self) noexcept nogil:
        """The steps to come that can land on no node of this match."""
        cdef const StepBounds* steps = self.bounds.steps
        cdef uint32_t node, found = 0
        cdef int tip, step
        cdef Py_ssize_t i
        for tip in range(self.count):
            for step in range(self.tips[tip].link, steps[self.tips[tip].link].end):
                for i in range(self.hops.size):
                    node = (<MadeMove*>self.hops.data)[i].move.node
                    if is_barred(self, tip, node) or not has_bit(steps[step].candidates, node):
                        continue
                    if not self.bounds.unique or step_on(self, node, self.tips[0].link) < 0:
                        break
                else:
                    found |= 1u << step
        return found

    cdef double tree_bound(self) noexcept nogil:
        """The new edges hold a forest from this match to the groups that are still to reach."""
        cdef double forests[GROUP_SETS]
        cdef uint32_t members, part, wanted = 0
        cdef const MadeMove* hop
        cdef Py_ssize_t i
        cdef double cost
        for i in range(self.count):
            wanted |= self.bounds.steps[self.tips[i].link].groups
        forests[0] = 0
        for members in range(1, wanted + 1):
            if members & ~wanted:
                continue
            cost = INFINITY
            for i in range(self.count):
                cost = min(cost, least(&self.bounds.trees[members], self.tips[i].node))
            for i in range(self.hops.size):
                hop = <MadeMove*>self.hops.data + i
                if ~self.marks.labels[hop.move.node].origin & ((1u << self.count) - 1):
                    cost = min(cost, least(&self.bounds.trees[members], hop.move.node))
            part = (members - 1) & members
            while part:
                cost = min(cost, forests[part] + forests[members - part])
                part = (part - 1) & members
            forests[members] = cost
        cdef uint32_t own = self.bounds.steps[self.tips[0].link].groups
        if not own or self.tips[0].shared < INFINITY:
            return forests[wanted]
        # With no paid edge ahead, one tree grows from the first tip to a group of its own.
        cost, part = INFINITY, wanted
        while part:
            if part & own & -own:
                cost = min(
                    cost,
                    least(&self.bounds.trees[part], self.tips[0].node) + forests[wanted - part],
                )
            part = (part - 1) & wanted
        return cost


cdef inline void clear_mark(Workspace marks, uint32_t node) noexcept nogil:
    marks.labels[node] = Label(0, marks.stamp, 0)
    marks.links[node].parent = 0


cdef inline bint is_left_behind(Partial partial, const Tip* tip) noexcept nogil:
    """Whether `tip` needs just one edge, from a node to which the first tip cannot return."""
    cdef const StepBounds* step = &partial.bounds.steps[tip.link]
    return (
        step.max_hops == 1
        and step.children == 0
        and tip.node != partial.tips[0].node
        and is_barred(partial, 0, tip.node)
    )


cdef double after_hop(Bounds bounds, const Tip* tip, const MadeMove* hop) noexcept nogil:
    """A bound on what is left of a chain, once any of its links has taken `hop`."""
    cdef const StepBounds* steps = bounds.steps
    cdef double rest = INFINITY
    cdef int link
    for link in range(tip.link, steps[tip.link].end):
        if link == tip.link:
            if steps[link].max_hops == 1 and hop.tail != tip.node:
                continue
        elif hop.tail == tip.node or (
            steps[link].max_hops == 1 and not has_bit(steps[link - 1].candidates, hop.tail)
        ):
            continue
        rest = min(
            rest,
            below(bounds, link, hop.move.node, hop.tail),
            passing(bounds, link, hop.move.node, hop.tail),
        )
    return rest
