"""LMDB's B-tree, read in place: from a key to its leaf, and from there to its value.

LMDB's own look-up needs the GIL, and reads the value that it finds. This one needs no GIL, and
tells where a leaf or a value lies without touching it, so that it can be asked for ahead.

Invariant: whatever the pages hold, nothing outside the tree's `pages` is read or returned.
"""

from libc.stdint cimport UINT64_MAX, uint8_t, uint64_t
from libc.string cimport memcpy

cdef enum:
    HEADER = 16  # A page starts with its number (8), padding (2), flags (2) and two bounds.
    NODE = 8  # A node starts with a size or page number (4), flags (2) and its key's size (2).
    KEY = 8
    # A page's flags.
    BRANCH = 1
    LEAF = 2
    OVERFLOW = 4


cdef struct PageTree:
    const char* base
    uint64_t page_size
    uint64_t pages
    uint64_t root
    int depth  # 0 if it is empty, and 1 if the root is a leaf.


cdef struct TreePage:
    uint64_t number
    # Its keys lie from `low` to below `high`.
    uint64_t low
    uint64_t high


cdef inline uint64_t load(const char* place, size_t size) noexcept nogil:
    cdef uint64_t value = 0
    memcpy(&value, place, size)
    return value


cdef inline uint64_t node_key(const char* node) noexcept nogil:
    cdef const uint8_t* key = <const uint8_t*>node + NODE
    cdef uint64_t array = <uint64_t>key[0] << 24 | key[1] << 16 | key[2] << 8 | key[3]
    cdef uint64_t page = <uint64_t>key[4] << 24 | key[5] << 16 | key[6] << 8 | key[7]
    return array << 32 | page


cdef inline const char* page_address(const PageTree* tree, uint64_t number) noexcept nogil:
    return tree.base + number * tree.page_size


cdef inline uint64_t node_count(const PageTree* tree, const char* page) noexcept nogil:
    return (min(max(load(page + 12, 2), <uint64_t>HEADER), tree.page_size) - HEADER) // 2


cdef inline const char* node_at(
    const PageTree* tree, const char* page, uint64_t index, uint64_t size
) noexcept nogil:
    """A node, of which the first `size` bytes may be read."""
    return page + min(load(page + HEADER + 2 * index, 2), tree.page_size - size)


cdef inline uint64_t key_at(const PageTree* tree, const char* page, uint64_t index) noexcept nogil:
    return node_key(node_at(tree, page, index, NODE + KEY))


cdef inline uint64_t last_up_to(
    const PageTree* tree, const char* page, uint64_t key
) noexcept nogil:
    """The last node whose key is at most `key`, or else the first, whose key is not read."""
    cdef uint64_t middle, first = 0, stop = node_count(tree, page)
    while first + 1 < stop:
        middle = (first + stop) // 2
        if key_at(tree, page, middle) <= key:
            first = middle
        else:
            stop = middle
    return first


cdef inline TreePage child_of(
    const PageTree* tree, TreePage branch, uint64_t index
) noexcept nogil:
    cdef const char* page = page_address(tree, branch.number)
    return TreePage(
        load(node_at(tree, page, index, NODE), 6),
        key_at(tree, page, index) if index else branch.low,
        key_at(tree, page, index + 1) if index + 1 < node_count(tree, page) else branch.high,
    )


cdef inline bint descend(
    const PageTree* tree, uint64_t key, int height, TreePage* found
) noexcept nogil:
    """Find the page for `key` at `height`, where leaves have 1. Only pages above it are read."""
    cdef int _
    found[0] = TreePage(tree.root, 0, UINT64_MAX)
    for _ in range(tree.depth - height):
        if found.number >= tree.pages:
            return False
        found[0] = child_of(tree, found[0], last_up_to(tree, page_address(tree, found.number), key))
    return tree.depth >= height and found.number < tree.pages


cdef inline const char* find_node(const PageTree* tree, TreePage leaf, uint64_t key) noexcept nogil:
    """The leaf's node for `key`, or NULL."""
    cdef const char* page = page_address(tree, leaf.number)
    cdef uint64_t count = node_count(tree, page), index = key - leaf.low  # Keys mostly run on.
    if index >= count or key_at(tree, page, index) != key:
        index = last_up_to(tree, page, key)
        if not count or key_at(tree, page, index) != key:
            return NULL
    return node_at(tree, page, index, NODE + KEY + 8)


cdef inline uint64_t value_size(const char* node) noexcept nogil:
    return load(node, 4)


cdef inline bint is_overflow(const char* node) noexcept nogil:
    """Whether a leaf's node keeps its value on pages of its own, after a header."""
    return load(node + 4, 2) != 0


cdef inline uint64_t overflow_pages(uint64_t page_size, const char* node) noexcept nogil:
    return (HEADER + value_size(node) - 1) // page_size + 1


cdef inline const char* value_of(const PageTree* tree, const char* node) noexcept nogil:
    """Where the value of a leaf's node lies, or NULL if that is outside the file."""
    cdef uint64_t offset = node + NODE + KEY - tree.base
    if is_overflow(node):
        offset = min(load(node + NODE + KEY, 8), tree.pages) * tree.page_size + HEADER
    return tree.base + offset if offset + value_size(node) <= tree.pages * tree.page_size else NULL
