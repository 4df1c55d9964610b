"""Choosing the order of hubs, for social and road graphs alike.

The best next hub lies on the most shortest paths that no hub covers yet. A round samples
pruned shortest-path trees, and greedily takes the node with the most descendants in them,
cutting its subtrees, until most of the sample is gone. After Delling, Goldberg, Pajor and
Werneck, "Robust Distance Queries on Massive Networks".

Cost: a round holds about `TREES` times as many tree nodes as the graph has nodes, and there are
O(log n) rounds.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.query.core.heap cimport Heap, heap_min, heap_pop, heap_push
from wgsdb.query.paths.hubs.pruning cimport Labelling
from wgsdb.storage.containers.intmap cimport NONE, mix
from wgsdb.storage.containers.vector cimport Vector, push_u32, u32s
from wgsdb.storage.file.pages cimport tick

cdef enum:
    TREES = 12
    SMALLEST_SAMPLE = 1 << 16
    LARGEST_SAMPLE = 1 << 25
    # Trees are counted in this many groups, and a node's best group is ignored: nodes near
    # a root have many descendants in that one tree.
    GROUPS = 6

# What is left of that group only breaks ties among nodes that no other group has met.
cdef double BEST_GROUP_SHARE = 1.0 / 32


cdef struct SampleNode:
    # A node in a sampled tree. Trees lie in preorder, so a subtree is `span` places in a row.
    uint32_t node
    uint32_t parent
    uint32_t span
    uint32_t alive  # How many places of the subtree are not yet cut.
    uint32_t next  # The node's next place.
    uint32_t group


cdef struct Coverage:
    uint32_t descendants[GROUPS]
    uint32_t first
    uint32_t position  # In the tree being added.


def extend_order(Labelling labelling, Vector order):
    """Add at least one node to `order`, all of whose nodes must be hubs already."""
    cdef Sample sample = Sample(labelling)
    with nogil:
        sample.choose(order, sample.draw())


@cython.final
cdef class Sample:
    cdef Labelling labelling
    cdef Vector place_vector, tally_vector, candidates
    cdef Heap heap
    cdef SampleNode* places
    cdef Coverage* tallies
    cdef uint64_t alive

    def __cinit__(self, Labelling labelling):
        cdef uint32_t node
        self.labelling = labelling
        self.place_vector = Vector(sizeof(SampleNode))
        self.tally_vector = Vector(sizeof(Coverage), labelling.graph.node_rows)
        self.tallies = <Coverage*>self.tally_vector.data
        self.candidates = Vector(4)
        self.heap = Heap()
        for node in range(labelling.graph.node_rows):
            self.tallies[node].first = NONE
            if not labelling.is_hub.data[node]:
                push_u32(self.candidates, node)

    cdef int draw(self) except -1 nogil:
        """Grow trees from random roots. Returns 1 if every candidate was a root."""
        cdef uint32_t* roots = u32s(self.candidates)
        cdef Py_ssize_t i, j, count = self.candidates.size
        cdef Py_ssize_t wanted = min(TREES * count + SMALLEST_SAMPLE, <Py_ssize_t>LARGEST_SAMPLE)
        for i in range(count):
            if self.place_vector.size >= wanted and i >= 2:
                return 0
            j = i + mix(<uint64_t>count << 32 | i) % (count - i)
            roots[i], roots[j] = roots[j], roots[i]
            self.labelling.explore(roots[i], i & 1)
            self.add_tree(i // 2 % GROUPS)
        return 1

    cdef int add_tree(self, uint32_t group) except -1 nogil:
        cdef const uint32_t* nodes = u32s(self.labelling.reached)
        cdef Py_ssize_t i, count = self.labelling.reached.size, start = self.place_vector.size
        cdef uint32_t node, parent, size, position
        cdef Coverage* tally
        self.place_vector.resize(start + count)
        self.places = <SampleNode*>self.place_vector.data
        self.alive += count
        for i in range(count):  # `position` first holds the size of the subtree...
            self.tallies[nodes[i]].position = 1
        for i in range(count - 1, 0, -1):
            parent = self.labelling.search.space.links[nodes[i]].parent
            self.tallies[parent].position += self.tallies[nodes[i]].position
        for i in range(count):  # ...and then the node's place.
            node, tally = nodes[i], &self.tallies[nodes[i]]
            size, position, parent = tally.position, start, NONE
            if i:
                parent = self.tallies[self.labelling.search.space.links[node].parent].position
                position = parent + self.places[parent].span
                self.places[parent].span += size
            self.places[position] = SampleNode(node, parent, 1, size, tally.first, group)
            tally.first = tally.position = position
            tally.descendants[group] += size
        return 0

    cdef int choose(self, Vector order, bint complete) except -1 nogil:
        cdef uint64_t enough = self.alive // 4
        cdef Py_ssize_t i
        cdef uint32_t node
        cdef double key
        for i in range(self.candidates.size):
            node = u32s(self.candidates)[i]
            heap_push(self.heap, -self.score(node), node)
        while self.heap.size and (complete or self.alive > enough):
            tick(self.labelling.graph.reader, 8)
            key = heap_min(self.heap)
            node = heap_pop(self.heap)
            if -self.score(node) > key:
                heap_push(self.heap, -self.score(node), node)
            else:
                push_u32(order, node)
                self.cut(node)
        return 0

    cdef double score(self, uint32_t node) noexcept nogil:
        cdef double total = 0, most = 0
        cdef int group
        for group in range(GROUPS):
            total += self.tallies[node].descendants[group]
            most = max(most, self.tallies[node].descendants[group])
        return total - most + BEST_GROUP_SHARE * most

    cdef void cut(self, uint32_t node) noexcept nogil:
        """Remove the subtrees under `node` from every tree."""
        cdef uint32_t other, size, group, position = self.tallies[node].first
        cdef SampleNode* places = self.places
        while position != NONE:
            size, group = places[position].alive, places[position].group
            self.alive -= size
            other = places[position].parent if size else NONE
            while other != NONE:
                places[other].alive -= size
                self.tallies[places[other].node].descendants[group] -= size
                other = places[other].parent
            other = position
            while other < position + places[position].span:
                size, places[other].alive = places[other].alive, 0
                self.tallies[places[other].node].descendants[group] -= size
                other += 1 if size else places[other].span
            position = places[position].next
