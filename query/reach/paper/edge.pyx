"""The Edge-Index of Qiao and others: the heaviest edge is a lowest common ancestor.

Joining a forest's edges lightest first makes a binary tree whose leaves are the nodes. Read in
order, it has one inner node in each gap between two leaves, and the ancestor of two leaves is
the heaviest gap between them. A sparse table holds the maxima of whole blocks of gaps.

`PREFIX/trees` holds, for each forest, as uint32: each node's position among the leaves, the rank
in the gap after each position (NONE between two trees), and the rows of the table.
Cost: O(1) a query, and about 10 bytes a node and forest.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.query.reach.paper.levels cimport LevelLookup
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.sorting cimport Entry
from wgsdb.storage.containers.union_find cimport find_root, make_sets, unite
from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.file.pages cimport Array, Reader, u32_at

cdef enum:
    BLOCK = 32


cdef struct TreeLeaf:
    # The leaves of a tree are a list that starts at its root in the union-find.
    uint32_t next, gap, last


@cython.final
cdef class EdgeLookup(LevelLookup):
    cdef Array trees
    cdef uint64_t stride

    def __init__(self, Reader reader, index):
        super().__init__(reader, index)
        self.trees = reader.array(index.info.prefix + "/trees")
        self.stride = estimate(self.nodes, 0) // 4

    cdef int64_t heaviest(self, uint64_t forest, uint32_t s, uint32_t t) except -1 nogil:
        cdef uint64_t start = forest * self.stride, gaps = start + self.nodes
        cdef uint32_t a = u32_at(self.trees, start + s), b = u32_at(self.trees, start + t)
        cdef uint32_t row, rank = 0, first = min(a, b), stop = max(a, b)
        while first < stop and first % BLOCK:
            rank = max(rank, u32_at(self.trees, gaps + first))
            first += 1
        while first < stop and stop % BLOCK:
            stop -= 1
            rank = max(rank, u32_at(self.trees, gaps + stop))
        if first < stop:
            row = floor_log2((stop - first) // BLOCK)
            start = gaps + self.nodes + row * (self.nodes // BLOCK)
            rank = max(rank, u32_at(self.trees, start + first // BLOCK))
            rank = max(rank, u32_at(self.trees, start + stop // BLOCK - (1u << row)))
        return rank


def estimate(nodes, edges):
    blocks = nodes // BLOCK
    return 4 * (2 * nodes + blocks * blocks.bit_length())


def store(writer, prefix, forest):
    cdef uint32_t nodes = forest.nodes
    edge_array, set_array = forest.edges(), forest.scratch.zeros(nodes, "uint32")
    leaf_array = forest.scratch.zeros(nodes, f"V{sizeof(TreeLeaf)}")
    tree_array = forest.scratch.zeros(estimate(nodes, 0) // 4, "uint32")
    cdef const Entry* edges = <const Entry*>address(edge_array, sizeof(Entry))
    cdef uint32_t* sets = <uint32_t*>address(set_array, 4)
    cdef TreeLeaf* leaves = <TreeLeaf*>address(leaf_array, sizeof(TreeLeaf))
    cdef uint32_t* positions = <uint32_t*>address(tree_array, 4)
    cdef uint32_t* gaps = positions + nodes
    cdef uint32_t root, node, position = 0, count = len(edge_array)
    with nogil:
        chain_leaves(edges, count, sets, leaves, nodes)
        for root in range(nodes):
            node = root if sets[root] == root else NONE
            while node != NONE:
                positions[node], gaps[position] = position, leaves[node].gap
                position += 1
                node = leaves[node].next
        fill_table(gaps, nodes // BLOCK, gaps + nodes)
    writer.append(prefix + "/trees", tree_array)


cdef void chain_leaves(
    const Entry* edges, uint32_t count, uint32_t* sets, TreeLeaf* leaves, uint32_t nodes
) noexcept nogil:
    cdef uint32_t i, a, b
    make_sets(sets, nodes)
    for i in range(nodes):
        leaves[i] = TreeLeaf(NONE, NONE, i)
    for i in range(count):
        a, b = find_root(sets, edges[i].item >> 32), find_root(sets, <uint32_t>edges[i].item)
        a, b = min(a, b), max(a, b)
        unite(sets, b, a)
        leaves[leaves[a].last].next, leaves[leaves[a].last].gap = b, edges[i].key
        leaves[a].last = leaves[b].last


cdef void fill_table(const uint32_t* gaps, uint32_t blocks, uint32_t* row) noexcept nogil:
    """Row r holds the maximum of the 2**r blocks that start at each block."""
    cdef uint32_t i, half = 1
    for i in range(blocks * BLOCK):
        row[i // BLOCK] = max(row[i // BLOCK], gaps[i])
    while 2 * half <= blocks:
        for i in range(blocks - 2 * half + 1):
            row[blocks + i] = max(row[i], row[i + half])
        row += blocks
        half *= 2


cdef inline uint32_t floor_log2(uint32_t number) noexcept nogil:
    cdef uint32_t shift = 16, log = 0
    while shift:
        if number >> log >> shift:
            log += shift
        shift //= 2
    return log
