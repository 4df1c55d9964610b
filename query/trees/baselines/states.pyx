"""What the baselines keep per node: partial trees, each under a tag such as a terminal.

A table is used either sparsely and best first (`improve`, `take`), or as a `row` for each node.
It raises `TooLarge` rather than outgrow `max_memory`.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from wgsdb.query.core.budget cimport budget_of, reserve
from wgsdb.query.core.heap cimport heap_pop, heap_push
from wgsdb.storage.containers.intmap cimport NONE, map_entry
from wgsdb.storage.containers.vector cimport push, push_u32, u32s
from wgsdb.storage.file.pages cimport tick

# A state, with its share of the tables and heaps around it.
cdef Py_ssize_t STATE_BYTES = 128


@cython.final
cdef class PartialTrees:
    def __cinit__(self, Subtree tree, str method):
        self.tree = tree
        self.held = budget_of(tree.graph.reader).reserve(
            f"use method 'auto' or 'star' rather than {method!r}"
        )
        self.store, self.stack = Vector(sizeof(PartialTree)), Vector(4)
        self.places, self.heap = IntMap(), Heap()

    cdef uint32_t row(self, uint32_t node, uint32_t width) except? 0xFFFFFFFEu nogil:
        """The first of a node's states, one for each tag below `width`. They start unreached."""
        cdef uint32_t tag
        cdef uint32_t* place = map_entry(self.places, node)
        if place[0] == NONE:
            place[0] = self.store.size
            for tag in range(width):
                add(self, PartialTree(INFINITY, node, tag, NONE, NONE, NONE, NONE, False))
        return place[0]

    cdef int improve(self, PartialTree state) except -1 nogil:
        """Queue a state, unless one as cheap is known for its node and tag."""
        cdef uint32_t* place = map_entry(self.places, <uint64_t>state.node << 32 | state.tag)
        if place[0] == NONE:
            place[0] = self.store.size
            add(self, state)
        elif state.cost < self.at[place[0]].cost and not self.at[place[0]].done:
            self.at[place[0]] = state
        else:
            return 0
        return heap_push(self.heap, state.cost, place[0])

    cdef uint32_t take(self) noexcept nogil:
        """The cheapest state that is not done yet, which now is; or NONE."""
        cdef uint32_t state
        while self.heap.size:
            state = heap_pop(self.heap)
            if not self.at[state].done:
                self.at[state].done = True
                return state
        return NONE

    cdef int offer(self, uint32_t index) except -1 nogil:
        """Offer a state's partial tree to `tree`."""
        cdef PartialTree state
        self.tree.add_node(self.at[index].node)
        self.stack.size = 0
        push_u32(self.stack, index)
        while self.stack.size:
            tick(self.tree.graph.reader, 1)
            self.stack.size -= 1
            state = self.at[u32s(self.stack)[self.stack.size]]
            if state.parent == NONE:
                continue
            push_u32(self.stack, state.parent)
            if state.edge == NONE:
                push_u32(self.stack, state.other)
            else:
                self.tree.offer(state.node, self.at[state.parent].node, state.edge)
        return 0


cdef int add(PartialTrees states, PartialTree state) except -1 nogil:
    reserve(states.held, STATE_BYTES)
    (<PartialTree*>push(states.store))[0] = state
    states.at = <PartialTree*>states.store.data
    return 0
