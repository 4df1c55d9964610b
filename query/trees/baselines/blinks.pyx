"""BLINKS, from He et al., "BLINKS: Ranked Keyword Searches on Graphs".

A root scores the sum of its distances to the groups. Each group expands backward through the
lists of the block index, with a new cursor for each block of each portal that it crosses; the
group that has visited the fewest nodes goes next. A new root looks forward in its own list: what
is nearer than its block's portals has its true distance there, and the rest are at least that far.

Cost: O(c log c) for the c list items read. Each counts as an arc; the graph's are not read.
Invariant: roots are reported in order of score, once no lower bound is below it.
"""

cimport cython
from cpython.ref cimport PyObject
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from wgsdb.query.core.budget cimport reserve
from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push, heap_top
from wgsdb.query.trees.baselines.blocks cimport BlockEntry, BlockPlace
from wgsdb.query.trees.baselines.states cimport PartialTree, PartialTrees
from wgsdb.query.trees.subtree cimport Member, Subtree, first_membership
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, push
from wgsdb.storage.file.pages cimport tick
from wgsdb.storage.graph.ragged cimport Ragged, Run, next_run, open_list
from wgsdb.storage.graph.tables cimport Ends, read_ends


cdef struct ListCursor:
    Run run
    BlockEntry item  # The next one, with `base` added to its distance.
    double base
    uint32_t block


cdef struct AnswerRoot:
    double to_portal
    uint32_t known  # How many groups it has its distance to.
    uint32_t list  # Its own, if it has just one.


@cython.final
cdef class BlockSearch:
    cdef Subtree tree
    cdef uint32_t width
    cdef Ragged lists, places
    # Root r has the states from r * width on. One found by looking forward is not `done`, and
    # its `other` is the position of the group's member in the root's list.
    cdef PartialTrees states
    cdef Vector roots, cursors, own_places, own_list
    cdef list heaps  # For each group, its cursors by distance.
    cdef Vector heap_addresses  # The same, for use without the GIL.
    cdef Heap turns, complete, partial

    def __cinit__(self, Subtree tree, str prefix):
        cdef uint32_t i
        cdef Member member
        reader = tree.graph.reader
        self.tree, self.width, self.states = tree, tree.groups.count, PartialTrees(tree, "blinks")
        self.lists = reader.view(Ragged, prefix + "/lists", sizeof(BlockEntry))
        self.places = reader.view(Ragged, prefix + "/places", sizeof(BlockPlace))
        self.roots, self.cursors = Vector(sizeof(AnswerRoot)), Vector(sizeof(ListCursor))
        self.own_places, self.own_list = Vector(sizeof(BlockPlace)), Vector(sizeof(BlockEntry))
        self.turns, self.complete, self.partial = Heap(), Heap(), Heap()
        self.heaps, self.heap_addresses = [], Vector(sizeof(PyObject*))
        for i in range(self.width):
            self.heaps.append(heap := Heap())
            (<PyObject**>push(self.heap_addresses))[0] = <PyObject*>heap
            heap_push(self.turns, 0, i)
        for i in range(tree.groups.member_store.size):
            member = tree.groups.members[i]
            self.visit(member.group, BlockEntry(0, member.node, NONE), NONE)

    def next_tree(self):
        cdef uint32_t group, root = NONE
        with nogil:
            while self.turns.size and self.may_beat(min(heap_min(self.complete), DBL_MAX)):
                self.advance()
            if self.complete.size:
                root = heap_pop(self.complete)
                self.tree.clear()
                for group in range(self.width):
                    self.offer(root, root * self.width + group)
                if not self.tree.build():
                    self.lists.items.damaged("a list leads to no terminal")
        return root != NONE

    cdef inline double peek(self, uint32_t group) noexcept nogil:
        return heap_min(<Heap>(<PyObject**>self.heap_addresses.data)[group])

    cdef int may_beat(self, double score) except -1 nogil:
        """Whether a root that is not seen, or not complete, could have a lower score."""
        cdef uint32_t group, root
        cdef double bound = 0
        tick(self.tree.graph.reader, self.width)
        for group in range(self.width):
            bound += self.peek(group)
        if bound < score:
            return 1
        while heap_min(self.partial) < score:
            root = heap_top(self.partial)
            bound = self.lower_bound(root)
            if (<AnswerRoot*>self.roots.data)[root].known == self.width:
                heap_pop(self.partial)
            elif bound < score:
                return 1
            else:
                heap_pop(self.partial)
                heap_push(self.partial, bound, root)
        return 0

    cdef double lower_bound(self, uint32_t root) noexcept nogil:
        cdef uint32_t group
        cdef double cost, total = 0, to_portal = (<AnswerRoot*>self.roots.data)[root].to_portal
        for group in range(self.width):
            cost = self.states.at[root * self.width + group].cost
            total += cost if cost < INFINITY else max(self.peek(group), to_portal)
        return total

    cdef int advance(self) except -1 nogil:
        """Take one item from the nearest cursor of the group whose turn it is."""
        cdef double visited = heap_min(self.turns)
        cdef uint32_t group = heap_pop(self.turns)
        if self.peek(group) == INFINITY:
            return 0
        cdef Py_ssize_t index = heap_pop(<Heap>(<PyObject**>self.heap_addresses.data)[group])
        cdef ListCursor cursor = (<ListCursor*>self.cursors.data)[index]
        self.move(group, index)
        return heap_push(self.turns, visited + self.visit(group, cursor.item, cursor.block), group)

    cdef int move(self, uint32_t group, Py_ssize_t index) except -1 nogil:
        """Queue a cursor at its next item, if it has one."""
        cdef ListCursor* cursor = <ListCursor*>self.cursors.data + index
        if cursor.run.at == cursor.run.stop and not next_run(self.lists, &cursor.run):
            return 0
        cursor.item = (<const BlockEntry*>cursor.run.at)[0]
        cursor.item.distance += cursor.base
        cursor.run.at += sizeof(BlockEntry)
        self.tree.graph.reader.edges += 1
        if cursor.item.node >= self.tree.graph.node_rows:
            self.lists.items.damaged("a list holds no node")
        return heap_push(
            <Heap>(<PyObject**>self.heap_addresses.data)[group], cursor.item.distance, index
        )

    cdef int visit(self, uint32_t group, BlockEntry item, uint32_t block) except -1 nogil:
        """Reach a node within `block`, and enter its other blocks. Returns 1 if it was new."""
        cdef uint32_t parent = NONE, index = self.root(item.node) * self.width + group
        cdef Py_ssize_t i
        cdef Ends ends
        cdef BlockPlace place
        cdef ListCursor* cursor
        if self.states.at[index].done:
            return 0
        if item.edge != NONE:
            read_ends(self.tree.graph.tables, item.edge, &ends)
            parent = self.states.row(ends.source ^ ends.target ^ item.node, self.width) + group
        self.learn(index, item.distance)
        cdef PartialTree* state = &self.states.at[index]
        state.parent, state.edge, state.done = parent, item.edge, True
        self.read_places(item.node)
        for i in range(self.own_places.size):
            place = (<BlockPlace*>self.own_places.data)[i]
            if place.block != block:
                reserve(self.states.held, 2 * sizeof(ListCursor))
                cursor = <ListCursor*>push(self.cursors)
                cursor.base, cursor.block = item.distance, place.block
                open_list(self.lists, place.list, &cursor.run)
                self.move(group, self.cursors.size - 1)
        return 1

    cdef uint32_t root(self, uint32_t node) except? 0xFFFFFFFEu nogil:
        cdef uint32_t root = self.states.row(node, self.width) // self.width
        if root == self.roots.size:
            (<AnswerRoot*>push(self.roots))[0] = AnswerRoot(0, 0, NONE)
            heap_push(self.partial, 0, root)
            self.read_places(node)
            if self.own_places.size == 1:
                self.look_forward(root, (<BlockPlace*>self.own_places.data).list)
        return root

    cdef int look_forward(self, uint32_t root, uint32_t own) except -1 nogil:
        cdef AnswerRoot* record = <AnswerRoot*>self.roots.data + root
        cdef uint32_t position, i, index
        cdef BlockEntry item
        cdef Run run
        record.list, record.to_portal = own, INFINITY
        self.read_list(own)
        for position in range(self.own_list.size):
            item = (<BlockEntry*>self.own_list.data)[position]
            self.tree.graph.reader.edges += 1
            i = first_membership(self.tree.groups, item.node)
            while i != NONE:
                index = root * self.width + self.tree.groups.members[i].group
                if self.learn(index, item.distance):
                    self.states.at[index].other = position
                i = self.tree.groups.members[i].next
            if open_list(self.places, item.node, &run) > 1:
                record.to_portal = item.distance
                break
        return 0

    cdef int learn(self, uint32_t index, double distance) except -1 nogil:
        """Set a root's distance to a group. Returns 0 if it was known."""
        cdef uint32_t root = index // self.width
        if self.states.at[index].cost < INFINITY:
            return 0
        self.states.at[index].cost = distance
        (<AnswerRoot*>self.roots.data)[root].known += 1
        if (<AnswerRoot*>self.roots.data)[root].known == self.width:
            heap_push(self.complete, self.lower_bound(root), root)
        return 1

    cdef int offer(self, uint32_t root, uint32_t index) except -1 nogil:
        cdef Py_ssize_t position
        cdef BlockEntry item
        cdef Ends ends
        if self.states.at[index].done:
            return self.states.offer(index)
        cdef uint32_t node = NONE
        self.tree.add_node(self.states.at[index].node)
        self.read_list((<AnswerRoot*>self.roots.data)[root].list)
        for position in range(self.states.at[index].other, 0, -1):
            item = (<BlockEntry*>self.own_list.data)[position]
            if node == NONE or node == item.node:
                read_ends(self.tree.graph.tables, item.edge, &ends)
                node = ends.source ^ ends.target ^ item.node
                self.tree.offer(item.node, node, item.edge)
        return 0

    cdef inline int read_places(self, uint32_t node) except -1 nogil:
        self.own_places.size = 0
        return self.places.read_into(node, self.own_places)

    cdef inline int read_list(self, uint32_t number) except -1 nogil:
        self.own_list.size = 0
        return self.lists.read_into(number, self.own_list)
