"""Key-path exchange and key-vertex elimination, a whole pass in the time of a few searches.

After Uchoa and Werneck, "Fast Local Search for the Steiner Problem in Graphs". Key vertices are
the terminals and forks, and key paths run between them. A move removes one path, or a fork with
all its paths, and joins the parts again as cheaply as can be. In the Voronoi diagram of the
tree's nodes each way to do so crosses one boundary edge, and only the cells of the removed nodes
need repair. Where the paper merges heaps, the boundary edges are sorted once and handed up the
tree by union-find.

Cost: O(m log m) for a pass, plus the length of the cycles of the moves that gain.
Invariant: a move is made only if no earlier move of the pass has cut the cycles that it closes.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport spend
from wgsdb.query.core.heap cimport heap_push
from wgsdb.query.core.memory_graph cimport MemoryArc, MemoryEdge, across, degree
from wgsdb.query.core.spread cimport PathLabel, Spread, expand
from wgsdb.query.core.tolerance cimport below
from wgsdb.query.trees.solver.instance cimport TERMINAL, Instance
from wgsdb.query.trees.solver.local_search.rooted cimport RootedTree, enlist, is_over
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.sorting cimport Entry, float_key, key_float, sort_entries
from wgsdb.storage.containers.union_find cimport find_root
from wgsdb.storage.containers.vector cimport Vector, push, push_u32, u32s

cdef enum:
    MOST_PARTS = 16  # A fork with more paths than this is left alone.


cdef struct KeyVertex:
    # Of every tree node: the key vertex at or below it on its path, and the next one above it.
    uint32_t owner
    uint32_t above
    # Of a key vertex: the cost of its path up, and of that with its children's and its own.
    double length
    double star
    # The cheapest boundary edges that leave its subtree past its path, and past its parent's.
    uint32_t over_path
    uint32_t over_parent
    # Lists: of its children, and of the boundary edges between their subtrees.
    uint32_t child
    uint32_t sibling
    uint32_t crossings
    # Whether a move has removed its path, or has attached to that path, or to itself.
    bint gone
    bint path_pinned
    bint pinned


cdef struct Crossing:
    uint32_t edge
    uint32_t next


cdef struct Bridge:
    double cost
    uint32_t edge


@cython.final
cdef class KeyPathSearch:
    cdef RootedTree tree
    cdef Instance instance
    cdef Spread cells
    cdef KeyVertex* keys
    # Each tree node heads the list of the nodes in its cell.
    cdef uint32_t* next_in_cell
    cdef Vector key_store, cell_store, path_sets, parent_sets, boundary, crossings
    # The move being tried: what it removes, the cells' old labels, and the ways between parts.
    # Part 0 is the rest of the tree, and part i the subtree of tops[i].
    cdef Vector removed, orphans, saved, added, dropped
    cdef uint32_t tops[MOST_PARTS]
    cdef int parts
    cdef Bridge bridges[MOST_PARTS][MOST_PARTS]

    def __cinit__(self, RootedTree tree):
        cdef uint32_t count = tree.instance.node_count
        self.tree, self.instance, self.cells = tree, tree.instance, Spread(tree.instance)
        self.key_store, self.cell_store = Vector(sizeof(KeyVertex), count), Vector(4, count)
        self.keys, self.next_in_cell = <KeyVertex*>self.key_store.data, u32s(self.cell_store)
        self.path_sets, self.parent_sets = Vector(4, count), Vector(4, count)
        self.boundary, self.crossings = Vector(sizeof(Entry)), Vector(sizeof(Crossing))
        self.removed, self.orphans, self.saved = Vector(4), Vector(4), Vector(sizeof(PathLabel))
        self.added, self.dropped = Vector(4), Vector(4)

    def sweep(self):
        """Try every move once, from the leaves up, and span the result."""
        cdef Py_ssize_t i
        cdef uint32_t node
        cdef double reach
        with nogil:
            reach = self.find_keys()
            self.draw_cells(reach)
            self.hand_up_boundary(reach)
            self.added.size = self.dropped.size = 0
            for i in reversed(range(1, self.tree.nodes.size)):
                node = u32s(self.tree.nodes)[i]
                if self.keys[node].owner == node and not self.eliminate(node):
                    self.exchange(node)
            for i in range(self.dropped.size):
                self.tree.inside[u32s(self.dropped)[i]] = False
            for i in range(self.added.size):
                enlist(self.tree, u32s(self.added)[i])
            if self.dropped.size or self.added.size:
                self.tree.span()

    cdef double find_keys(self) noexcept nogil:
        """Fill in `keys`. Returns the most that any move removes."""
        cdef uint32_t* nodes = u32s(self.tree.nodes)
        cdef uint32_t node, parent
        cdef Py_ssize_t i
        cdef double reach = 0
        cdef KeyVertex* key
        for i in range(self.tree.nodes.size):
            node, parent = nodes[i], self.tree.at[nodes[i]].parent
            key = &self.keys[node]
            key[0] = KeyVertex(NONE, node, 0, 0, NONE, NONE, NONE, NONE, NONE, False, False, False)
            if self.instance.roles[node] & TERMINAL or self.tree.at[node].children > 1:
                key.owner = u32s(self.path_sets)[node] = u32s(self.parent_sets)[node] = node
            if i:
                key.above = parent if self.keys[parent].owner == parent else self.keys[parent].above
        for i in reversed(range(1, self.tree.nodes.size)):
            node, parent = nodes[i], self.tree.at[nodes[i]].parent
            key = &self.keys[self.keys[node].owner]
            key.length += self.instance.edges[self.tree.at[node].edge].cost
            if parent != key.above:
                key.length += self.instance.node_costs[parent]
                self.keys[parent].owner = key.owner
                continue
            key.star += key.length + self.instance.node_costs[key.owner]
            self.keys[parent].star += key.length
            key.sibling, self.keys[parent].child = self.keys[parent].child, key.owner
            reach = max(reach, key.length if self.instance.roles[key.owner] else key.star)
        return reach

    cdef int draw_cells(self, double reach) except -1 nogil:
        cdef uint32_t node, base
        cdef Py_ssize_t i
        self.cells.reset()
        for i in range(self.tree.nodes.size):
            node = u32s(self.tree.nodes)[i]
            self.cells.labels[node] = PathLabel(0, NONE, node)
            self.next_in_cell[node] = NONE
        for i in range(self.tree.nodes.size):
            expand(self.cells, u32s(self.tree.nodes)[i], reach)
        self.cells.run(reach)
        for node in range(self.instance.node_count):
            base = self.cells.labels[node].base
            if base != NONE and base != node:
                self.next_in_cell[node], self.next_in_cell[base] = self.next_in_cell[base], node
        return 0

    cdef int hand_up_boundary(self, double reach) except -1 nogil:
        """Give each key vertex the cheapest boundary edges that its moves can use."""
        cdef PathLabel* labels = self.cells.labels
        cdef uint32_t edge, a, b
        cdef Py_ssize_t i
        cdef double cost
        cdef MemoryEdge ends
        self.boundary.size = self.crossings.size = 0
        for edge in range(self.instance.edge_count):
            ends = self.instance.edges[edge]
            a, b = labels[ends.a].base, labels[ends.b].base
            cost = labels[ends.a].distance + ends.cost + labels[ends.b].distance
            if cost < reach and a != b and self.keys[a].owner != self.keys[b].owner:
                (<Entry*>push(self.boundary))[0] = Entry(float_key(cost), edge)
        spend(self.instance.budget, self.instance.edge_count + 10 * self.boundary.size)
        sort_entries(<Entry*>self.boundary.data, self.boundary.size)
        for i in range(self.boundary.size):
            edge = (<Entry*>self.boundary.data)[i].item
            cost = key_float((<Entry*>self.boundary.data)[i].key)
            ends = self.instance.edges[edge]
            a, b = labels[ends.a].base, labels[ends.b].base
            self.hand_up(edge, cost, a, self.keys[b].owner)
            self.hand_up(edge, cost, b, self.keys[a].owner)
        return 0

    cdef inline int hand_up(
        self, uint32_t edge, double cost, uint32_t base, uint32_t far
    ) except -1 nogil:
        """Offer an edge from `base` to the path of `far`, where no cheaper one was offered."""
        cdef uint32_t start = base if self.keys[base].owner == base else self.keys[base].above
        cdef uint32_t node = find_root(u32s(self.path_sets), start)
        while not is_over(self.tree, node, far):
            self.keys[node].over_path = edge
            u32s(self.path_sets)[node] = self.keys[node].above
            node = find_root(u32s(self.path_sets), node)
        node = find_root(u32s(self.parent_sets), start)
        while not is_over(self.tree, self.keys[node].above, far):
            self.keys[node].over_parent = edge
            u32s(self.parent_sets)[node] = self.keys[node].above
            node = find_root(u32s(self.parent_sets), node)
        cdef KeyVertex* fork = &self.keys[self.keys[node].above]
        if cost < fork.star and not self.instance.roles[fork.owner] & TERMINAL:
            if not is_over(self.tree, node, far):
                (<Crossing*>push(self.crossings))[0] = Crossing(edge, fork.crossings)
                fork.crossings = self.crossings.size - 1
        return 0

    cdef int exchange(self, uint32_t node) except -1 nogil:
        """Replace the path above `node`, if that gains. Returns whether it did."""
        self.removed.size, self.parts = 0, 2
        self.tops[1] = node
        if not self.remove_path(node):
            return 0
        self.repair(self.keys[node].length)
        self.offer(self.keys[node].over_path)
        return self.conclude(self.keys[node].length)

    cdef int eliminate(self, uint32_t fork) except -1 nogil:
        """Join the neighbours of `fork` without it, if that gains. Returns whether it did."""
        cdef uint32_t child = self.keys[fork].child, at = self.keys[fork].crossings
        cdef int part
        if self.instance.roles[fork] & TERMINAL or self.keys[fork].pinned:
            return 0
        self.removed.size, self.parts = 0, 1
        push_u32(self.removed, fork)
        if self.tree.at[fork].children >= MOST_PARTS or not self.remove_path(fork):
            return 0
        while child != NONE:
            if not self.remove_path(child):
                return 0
            self.tops[self.parts] = child
            self.parts += 1
            child = self.keys[child].sibling
        self.repair(self.keys[fork].star)
        for part in range(1, self.parts):
            self.offer(self.keys[self.tops[part]].over_parent)
        while at != NONE:
            self.offer((<Crossing*>self.crossings.data)[at].edge)
            at = (<Crossing*>self.crossings.data)[at].next
        self.keys[fork].gone = self.conclude(self.keys[fork].star)
        return self.keys[fork].gone

    cdef int remove_path(self, uint32_t node) except -1 nogil:
        """List the inner nodes of the path above `node`. Returns 0 if it has to stay."""
        cdef uint32_t inner = self.tree.at[node].parent
        while inner != self.keys[node].above:
            push_u32(self.removed, inner)
            inner = self.tree.at[inner].parent
        return not (self.keys[node].gone or self.keys[node].path_pinned)

    cdef int repair(self, double gain) except -1 nogil:
        """Share the removed nodes' cells among their neighbours, and offer the new boundary."""
        cdef PathLabel* labels = self.cells.labels
        cdef uint32_t node
        cdef Py_ssize_t i, j
        for i in range(self.parts):
            for j in range(self.parts):
                self.bridges[i][j] = Bridge(gain, NONE)
        self.orphans.size = self.saved.size = 0
        for i in range(self.removed.size):
            node = u32s(self.removed)[i]
            while node != NONE:
                push_u32(self.orphans, node)
                (<PathLabel*>push(self.saved))[0] = labels[node]
                labels[node] = PathLabel(gain, NONE, NONE)
                node = self.next_in_cell[node]
        for i in range(self.orphans.size):
            self.adopt(u32s(self.orphans)[i])
        self.cells.run(gain)  # Only orphans can come nearer: no other node has lost its source.
        for i in range(self.orphans.size):
            self.offer_arcs(u32s(self.orphans)[i], gain)
        return 0

    cdef inline int adopt(self, uint32_t node) except -1 nogil:
        """Start an orphan off from its nearest neighbour that has a cell."""
        cdef PathLabel* labels = self.cells.labels
        cdef double distance, own = self.instance.node_costs[node]
        cdef uint32_t at
        cdef MemoryArc* arc
        for at in range(self.instance.first[node], self.instance.first[node + 1]):
            arc = &self.instance.arcs[at]
            if labels[arc.node].distance < labels[node].distance:
                distance = labels[arc.node].distance + (self.instance.edges[arc.edge].cost + own)
                if distance < labels[node].distance:
                    labels[node] = PathLabel(distance, arc.edge, labels[arc.node].base)
        if labels[node].base != NONE:
            heap_push(self.cells.heap, labels[node].distance, node)
        return spend(self.instance.budget, 4 + 2 * degree(self.instance, node))

    cdef inline void offer_arcs(self, uint32_t node, double gain) noexcept nogil:
        cdef PathLabel here = self.cells.labels[node], there
        cdef uint32_t at
        cdef MemoryArc* arc
        for at in range(self.instance.first[node], self.instance.first[node + 1]):
            arc = &self.instance.arcs[at]
            there = self.cells.labels[arc.node]
            if there.base != here.base:
                if here.distance + self.instance.edges[arc.edge].cost + there.distance < gain:
                    self.offer(arc.edge)

    cdef inline int part_of(self, uint32_t base) noexcept nogil:
        cdef int part
        for part in range(1, self.parts):
            if is_over(self.tree, self.tops[part], base):
                return part
        return 0

    cdef void offer(self, uint32_t edge) noexcept nogil:
        if edge == NONE:
            return
        cdef MemoryEdge ends = self.instance.edges[edge]
        cdef PathLabel a = self.cells.labels[ends.a], b = self.cells.labels[ends.b]
        if a.base == NONE or b.base == NONE:
            return
        cdef int i = self.part_of(a.base), j = self.part_of(b.base)
        cdef double cost = a.distance + ends.cost + b.distance
        if cost < self.bridges[i][j].cost:
            self.bridges[i][j] = self.bridges[j][i] = Bridge(cost, edge)

    cdef int conclude(self, double gain) except -1 nogil:
        """Make the move if it gains and is safe, and put the cells back. Returns whether it was."""
        cdef uint32_t edges[MOST_PARTS]
        cdef bint moves = self.cheapest_bridges(edges) < below(gain, self.instance.integral)
        cdef Py_ssize_t i
        for i in range(1, self.parts):
            moves = moves and self.is_intact(edges[i], 0) and self.is_intact(edges[i], 1)
        if moves:
            self.dropped.extend(self.removed.data, self.removed.size)
            for i in range(1, self.parts):
                self.keys[self.tops[i]].gone = True
                self.attach(self.instance.edges[edges[i]].a)
                self.attach(self.instance.edges[edges[i]].b)
        for i in range(self.orphans.size):
            self.cells.labels[u32s(self.orphans)[i]] = (<PathLabel*>self.saved.data)[i]
        return moves

    cdef double cheapest_bridges(self, uint32_t* edges) noexcept nogil:
        """Prim's algorithm on the parts. Sets `edges` from 1 on, and returns their cost."""
        cdef Bridge* best = self.bridges[0]
        cdef uint32_t joined = 1
        cdef int part, chosen, _
        cdef double total = 0
        for _ in range(1, self.parts):
            chosen = 0
            for part in range(1, self.parts):
                if not joined >> part & 1 and (not chosen or best[part].cost < best[chosen].cost):
                    chosen = part
            if best[chosen].edge == NONE:
                return INFINITY
            joined |= 1 << chosen
            total += best[chosen].cost
            edges[chosen] = best[chosen].edge
            for part in range(1, self.parts):
                if self.bridges[chosen][part].cost < best[part].cost:
                    best[part] = self.bridges[chosen][part]
        return total

    cdef bint is_intact(self, uint32_t edge, bint flip) noexcept nogil:
        """Whether one side of the cycle that `edge` closes is still in the tree."""
        cdef MemoryEdge ends = self.instance.edges[edge]
        cdef uint32_t base = self.cells.labels[ends.b if flip else ends.a].base
        cdef uint32_t far = self.keys[self.cells.labels[ends.a if flip else ends.b].base].owner
        cdef uint32_t node = self.keys[base].owner
        if node != base and self.keys[node].gone:
            return False
        while not is_over(self.tree, node, far):
            if self.keys[node].gone:
                return False
            node = self.keys[node].above
        return True

    cdef int attach(self, uint32_t node) except -1 nogil:
        """Add the way from `node` to its base, which later moves must then leave in place."""
        while self.cells.labels[node].edge != NONE:
            push_u32(self.added, node)
            node = across(self.instance, self.cells.labels[node].edge, node)
        if self.keys[node].owner == node:
            self.keys[node].pinned = True
        else:
            self.keys[self.keys[node].owner].path_pinned = True
        return 0
