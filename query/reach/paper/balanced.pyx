"""The Balanced-Index of Qiao and others: a short code for each node of each forest.

A forest is re-balanced by lifting each tree's median node to the top, and so on in the pieces
that are left. A node's code lists its ancestors there, top first, each with the heaviest edge on
the way to it in the original forest. The last ancestor that two nodes share lies between them.

`PREFIX/codes` is a ragged list, with a code for each forest and node.
Cost: four pages a query, two offsets and two codes; at most log2(n) steps in a code.
"""

cimport cython
from libc.math cimport log2
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.query.reach.paper.levels cimport LevelLookup, UpEdge
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector, address
from wgsdb.storage.file.pages cimport Array, Reader
from wgsdb.storage.graph.ragged cimport Ragged, Run, next_run, open_list, open_slot

import weakref

from wgsdb.storage.graph.ragged import append_lists

cdef enum:
    CODES_PER_WRITE = 1 << 16


cdef struct CodeEntry:
    uint32_t ancestor, heaviest


cdef struct PieceNode:
    # A node in the piece that it belongs to in this round. Only the piece's top has `median`.
    uint32_t top, size, median, heaviest


# The offsets that are in memory, which all the readers of a snapshot share.
cdef object resident = weakref.WeakValueDictionary()


@cython.final
cdef class Offsets:
    """A copy of an index's offsets. Making it is part of no query, so it is not counted."""

    cdef Vector slots
    cdef object catalog  # Held so that its id, the key in `resident`, is not reused.
    cdef object __weakref__

    def __cinit__(self, Reader reader, Array slots):
        self.slots, self.catalog = Vector(8, slots.size // 8), reader.catalog
        meter, reader.meter = reader.meter, None
        try:
            slots.copy(0, 8 * self.slots.size, self.slots.data)
        finally:
            reader.meter = meter


@cython.final
cdef class BalancedLookup(LevelLookup):
    cdef Ragged codes
    cdef Offsets offsets

    def __init__(self, Reader reader, index):
        super().__init__(reader, index)
        self.codes = Ragged(reader, index.info.prefix + "/codes", sizeof(CodeEntry))
        if self.codes.slots.size != 8 * self.forests * self.nodes:
            self.codes.slots.damaged("some codes are missing")
        if index.info.options.get("offsets_in_memory"):
            key = id(reader.catalog), index.info.prefix
            self.offsets = resident[key] = resident.get(key) or Offsets(reader, self.codes.slots)

    cdef int64_t heaviest(self, uint64_t forest, uint32_t s, uint32_t t) except -1 nogil:
        cdef const CodeEntry* first
        cdef const CodeEntry* second
        cdef Py_ssize_t i, first_size = self.code(forest, s, &first)
        cdef Py_ssize_t second_size = self.code(forest, t, &second)
        cdef uint32_t rank = NONE
        cdef CodeEntry a, b
        # A code ends with the node itself, which is not stored.
        for i in range(min(first_size, second_size) + 1):
            a = first[i] if i < first_size else CodeEntry(s, 0)
            b = second[i] if i < second_size else CodeEntry(t, 0)
            if a.ancestor != b.ancestor:
                break
            rank = max(a.heaviest, b.heaviest)
        return rank

    cdef Py_ssize_t code(
        self, uint64_t forest, uint32_t node, const CodeEntry** steps
    ) except -1 nogil:
        """Find a code, and return its length."""
        cdef Run run
        cdef uint64_t position = forest * self.nodes + node
        if self.offsets is None:
            open_list(self.codes, position, &run)
        else:
            open_slot(self.codes, (<const uint64_t*>self.offsets.slots.data)[position], &run)
        next_run(self.codes, &run)
        if run.left:
            self.codes.items.damaged("a code runs off its page")
        steps[0] = <const CodeEntry*>run.at
        return <const CodeEntry*>run.stop - steps[0]


def estimate(nodes, edges):
    """Codes tend to be half as long as they can be."""
    linked = min(nodes, edges + 1)
    return 8 * nodes + sizeof(CodeEntry) * linked * log2(max(linked, 1)) / 2


def store(writer, prefix, forest):
    zeros = forest.scratch.zeros
    branches, order = forest.rooted()
    lengths, ends = zeros(forest.nodes, "int64"), zeros(forest.nodes, "int64")
    rebalance(zeros, branches, order, lengths, NULL)
    lengths.cumsum(out=ends)
    steps = zeros(lengths.sum(), "uint64")
    ends -= lengths
    rebalance(zeros, branches, order, ends, <CodeEntry*>address(steps, sizeof(CodeEntry)))
    for first in range(0, forest.nodes, CODES_PER_WRITE):
        part = steps[ends[first] - lengths[first]:]
        append_lists(writer, prefix + "/codes", 8, lengths[first:first + CODES_PER_WRITE], part)


cdef int rebalance(zeros, branch_array, order_array, next_array, CodeEntry* steps) except -1:
    """Remove the median of every piece, round by round, and add a step to the others' codes.

    `next_array` (int64) tells where each node's next step goes. Without `steps` it only counts.
    """
    cdef uint32_t i, node, median, kept, count = len(order_array)
    member_array, left_array = zeros(count, f"V{sizeof(PieceNode)}"), zeros(count, "uint32")
    left_array[:] = order_array
    cdef const UpEdge* branches = <const UpEdge*>address(branch_array, sizeof(UpEdge))
    cdef PieceNode* members = <PieceNode*>address(member_array, sizeof(PieceNode))
    cdef uint32_t* left = <uint32_t*>address(left_array, 4)
    cdef int64_t* next = <int64_t*>address(next_array, 8)
    with nogil:
        while count:
            find_medians(branches, members, left, count)
            if steps != NULL:
                weigh_ways(branches, members, left, count)
            kept = 0
            for i in range(count):
                node = left[i]
                median = members[members[node].top].median
                if node == median:
                    members[node].top = NONE
                    continue
                if steps != NULL:
                    steps[next[node]] = CodeEntry(median, members[node].heaviest)
                next[node] += 1
                left[kept] = node
                kept += 1
            count = kept
    return 0


cdef void find_medians(
    const UpEdge* branches, PieceNode* members, const uint32_t* left, uint32_t count
) noexcept nogil:
    """A median is the lowest node with over half of its piece below it. Parents come first."""
    cdef uint32_t i, node, parent
    for i in range(count):
        node, parent = left[i], branches[left[i]].parent
        if parent == NONE or members[parent].top == NONE:  # It has none, or that was removed.
            members[node] = PieceNode(node, 1, NONE, NONE)
        else:
            members[node] = PieceNode(members[parent].top, 1, NONE, NONE)
    for i in range(count):
        node = left[count - 1 - i]
        if members[node].top != node:
            members[branches[node].parent].size += members[node].size
    for i in range(count):
        node = left[i]
        if members[node].size > members[members[node].top].size // 2:
            members[members[node].top].median = node


cdef void weigh_ways(
    const UpEdge* branches, PieceNode* members, const uint32_t* left, uint32_t count
) noexcept nogil:
    """Find each node's heaviest edge on the way to its median: up from there, then down."""
    cdef uint32_t i, node, below
    for i in range(count):
        node = left[i]
        if members[node].top == node:
            below = members[node].median
            members[below].heaviest = 0
            while below != node:
                members[branches[below].parent].heaviest = max(
                    members[below].heaviest, branches[below].weight
                )
                below = branches[below].parent
        elif members[node].heaviest == NONE:
            members[node].heaviest = max(
                members[branches[node].parent].heaviest, branches[node].weight
            )
