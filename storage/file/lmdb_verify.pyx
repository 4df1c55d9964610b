"""Verifying LMDB's own pages, which have no checksums, before LMDB follows their pointers.

The file is read with plain reads, so no damage can raise a signal here. Every page must be
used at most once, by a tree or by the free list. That also catches a pointer bent to an older
copy of a page, which its checksum would not. `lmdb.verify` does the same, but in Python and
always in full, which is too slow for every open.

Cost: one page in 150 of the file. In a large file, each leaf is put off until it is needed.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport UINT64_MAX, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.storage.containers.vector cimport Vector, push

import os
import struct
import threading
from collections import namedtuple

from wgsdb.storage.errors import CorruptError

QUICK_LEAF_BYTES = 1 << 20

cdef enum:
    HEADER = 16  # A page starts with its number (8), padding (2), flags (2) and two bounds.
    NODE = 8  # A node starts with a size or page number (4), flags (2) and its key's size (2).
    KEY = 8
    BRANCH = 1
    LEAF = 2
    OVERFLOW = 4


cdef enum Depth:
    QUICK  # The leaves of a large file are put off.
    ALL_LEAVES
    THOROUGH  # The header of each page of data too, which reads the whole file.


cdef struct Leaf:
    uint64_t number
    uint64_t low
    uint64_t high


_MAGIC = 0xBEEFC0DE
_META = struct.Struct("=Q2xH4xII16x48s48sQQ")
_TREE = struct.Struct("=IHH8xQ8xQQ")
Tree = namedtuple("Tree", "page_size flags depth leaves entries root")
Meta = namedtuple("Meta", "free main last_page commit")


def verify_file(str path, bint thorough=False):
    """Raise `CorruptError` unless LMDB can safely read the file. An empty file passes.

    Returns None, or else a `Walk` whose `verify_leaf` must be called before each look-up.
    If the file is being written, a `thorough` pass needs a reader open, so that no page is reused.
    """
    cdef Walk walk = None
    file = open(path, "rb", buffering=0)
    try:
        if hasattr(os, "posix_fadvise"):
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_RANDOM)
        walk = verify_latest(file, path, THOROUGH if thorough else QUICK)
        return walk
    finally:
        if walk is None:
            file.close()


cdef Walk verify_latest(file, str path, Depth depth):
    for _ in range(3):
        headers = read_headers(file)
        try:
            return verify_state(file, path, headers, depth) if headers[0] else None
        except CorruptError:
            if read_headers(file) == headers:  # Otherwise a commit came in between.
                raise
    return None


cdef tuple read_headers(file):
    file.seek(0)
    first = file.read(_META.size)
    if len(first) < _META.size:
        return first, b""
    file.seek(_TREE.unpack(_META.unpack(first)[4])[0])
    return first, file.read(_META.size)


cdef Walk verify_state(file, str path, tuple headers, Depth depth):
    cdef Walk walk
    if _MAGIC.to_bytes(4, "little") not in (headers[0][16:20], headers[1][16:20]):
        raise CorruptError(f"{path} is not a wgsdb database")
    size = os.fstat(file.fileno()).st_size
    if len(headers[1]) < _META.size and size < 8192:
        raise CorruptError(f"{path} is cut short: it has only {size:,} bytes")
    older, newer = parse_headers(path, headers)
    needed = (newer.last_page + 1) * newer.free.page_size
    try:
        if needed > 1024 * size:
            raise CorruptError(f"{path} is damaged: its header counts too many pages")
        walk = Walk(file, path, newer, size, depth)
        walk.verify(older)
        return walk if walk.put_off.size else None
    except CorruptError:
        if size < needed:
            raise CorruptError(
                f"{path} is cut short or damaged: it has {size:,} of {needed:,} bytes"
            ) from None
        raise


cdef list parse_headers(str path, tuple headers):
    """The two states that the file holds, older first."""
    metas = []
    for place, header in enumerate(headers):
        if len(header) < _META.size:
            break
        number, flags, magic, version, free, main, last, commit = _META.unpack(header)
        meta = Meta(Tree(*_TREE.unpack(free)), Tree(*_TREE.unpack(main)), last, commit)
        if (
            (number, flags, magic, version, meta.main.flags) == (place, 8, _MAGIC, 1, 0)
            and meta.free.flags & 0xFF == 8
            and meta.free.page_size in (4096, 8192, 16384, 32768)
            and (commit % 2 == place if commit else meta.main.root == UINT64_MAX)
            and last >= 1
        ):
            metas.append(meta)
    if len(metas) == 2 and metas[0].free.page_size == metas[1].free.page_size:
        if metas[0].commit > metas[1].commit:
            metas.reverse()
        if metas[1].commit - metas[0].commit <= 1:
            return metas
    raise CorruptError(f"{path} is damaged, or is not a wgsdb database: its header is invalid")


cdef inline uint64_t load(const char* place, size_t size) noexcept:
    cdef uint64_t value = 0
    memcpy(&value, place, size)
    return value


@cython.final
cdef class Walk:
    """One pass over the two trees of a state: the free list's and the data's."""

    cdef object file, path, meta, mutex
    cdef Vector claimed, put_off
    cdef Depth depth
    cdef uint64_t page_size, pages, file_pages, entries, last_key
    cdef bint in_free_list, reads_leaves

    def __cinit__(self, file, path, meta, size, Depth depth):
        self.file, self.path, self.meta, self.depth = file, path, meta, depth
        self.put_off, self.mutex = Vector(sizeof(Leaf)), threading.Lock()
        self.page_size = meta.free.page_size
        self.pages, self.file_pages = meta.last_page + 1, size // self.page_size
        self.claimed = Vector(1, self.pages // 8 + 1)

    def close(self):
        self.file.close()

    def verify_leaf(self, uint64_t key):
        """Verify the leaf that held `key` when the file was opened, unless that was done."""
        cdef Leaf* leaves = <Leaf*>self.put_off.data
        cdef Py_ssize_t middle, first = 0, last = self.put_off.size - 1
        while first < last:
            middle = (first + last) // 2
            first, last = (middle + 1, last) if leaves[middle].high <= key else (first, middle)
        if last < 0 or not leaves[first].number:
            return
        with self.mutex:
            try:
                if self.put_off.size and leaves[first].number:
                    self.read_node(leaves[first].number, 1, leaves[first].low, leaves[first].high)
                    leaves[first].number = 0
            except CorruptError:
                # A later commit may have put its page to another use. The latest state tells.
                verify_latest(self.file, self.path, ALL_LEAVES)
                self.put_off.size = 0

    def verify(self, older):
        cdef uint64_t page
        # Each commit files the pages that it frees under its own number. So a flipped bit in
        # that number cannot pass the older state off as the newer.
        if self.free_list() not in (0, self.meta.commit) or self.latest_freed(older) > older.commit:
            self.fail(0, "has the wrong commit number")
        for page in range(self.file_pages, self.pages):  # Free pages may never have been written.
            if not self.claimed.data[page >> 3] & 1 << (page & 7):
                self.fail(page, "is missing")
        self.in_free_list = False
        self.reads_leaves = (
            self.depth != QUICK or self.meta.main.leaves * self.page_size <= QUICK_LEAF_BYTES
        )
        self.tree(self.meta.main)

    cdef uint64_t free_list(self) except? 0:
        """Claim the free pages. Returns the last commit that freed any, or 0."""
        self.in_free_list = self.reads_leaves = True
        self.tree(self.meta.free)
        return self.last_key

    cdef uint64_t latest_freed(self, meta) except? 0:
        """The same for the older state, by its last leaf alone. Damage there harms nothing."""
        cdef bytes data
        cdef const char* page
        cdef uint64_t number = meta.free.root, lower, offset
        for _ in range(min(meta.free.depth, 32)):
            if number >= self.file_pages:
                break
            page = data = self.read(number, 0, self.page_size)
            lower = load(page + 12, 2)
            if not HEADER < lower <= self.page_size:
                break
            offset = load(page + lower - 2, 2)
            if offset + NODE + KEY > self.page_size:
                break
            if load(page + 10, 2) == LEAF:
                return load(page + offset + NODE, KEY)
            number = load(page + offset, 6)
        return 0

    cdef int tree(self, tree) except -1:
        self.entries = self.last_key = 0
        if (tree.root == UINT64_MAX) != (tree.depth == 0) or tree.depth > 32:
            self.fail(0, "has the wrong depth")
        if tree.depth:
            self.visit(tree.root, tree.depth, 0, UINT64_MAX)
        if self.reads_leaves and self.entries != tree.entries:
            self.fail(0, "miscounts the entries")
        return 0

    cdef int visit(self, uint64_t number, int height, uint64_t low, uint64_t high) except -1:
        """Verify the subtree whose keys must lie from `low` to below `high`."""
        self.claim(number, 1, self.file_pages)
        if height > 1 or self.reads_leaves or low == 0:  # The catalog's leaf is needed at once.
            return self.read_node(number, height, low, high)
        (<Leaf*>push(self.put_off))[0] = Leaf(number, low, high)
        return 0

    cdef int read_node(self, uint64_t number, int height, uint64_t low, uint64_t high) except -1:
        cdef bytes data = self.read(number, 0, self.page_size)
        cdef const char* page = data
        cdef const uint16_t* offsets = <const uint16_t*>(page + HEADER)
        cdef Py_ssize_t i, count = self.count_nodes(page, number, height == 1)
        cdef uint64_t key, next_key
        PyErr_CheckSignals()
        for i in range(count):
            key = self.key(page + offsets[i]) if i or height == 1 else low
            next_key = self.key(page + offsets[i + 1]) if i + 1 < count else high
            if not low <= key < next_key:
                self.fail(number, "has keys out of order")
            if height > 1:
                self.visit(load(page + offsets[i], 6), height - 1, key, next_key)
            elif key and not (self.entries or self.in_free_list):
                self.foreign()  # The catalog comes first.
            else:
                self.value(page + offsets[i], number)
                self.entries += 1
                self.last_key = key
        return 0

    cdef Py_ssize_t count_nodes(self, const char* page, uint64_t number, bint leaf) except -1:
        """Check that a page's nodes fill exactly the part of it that its header says."""
        cdef uint64_t lower = load(page + 12, 2), upper = load(page + 14, 2)
        cdef uint64_t place, offset, size, flags, used = 0
        cdef uint64_t kind = LEAF if leaf else BRANCH
        cdef uint64_t least = HEADER + (2 if leaf or self.in_free_list else 4)
        if load(page, 8) != number or load(page + 10, 2) != kind:
            self.fail(number, "has the wrong header")
        if lower % 2 or not least <= lower <= upper <= self.page_size:
            self.fail(number, "has the wrong bounds")
        for place in range(HEADER, lower, 2):
            offset = load(page + place, 2)
            if offset % 2 or not upper <= offset <= self.page_size - NODE:
                self.fail(number, "points outside itself")
            flags, size = load(page + offset + 4, 2), load(page + offset + 6, 2)
            if size != KEY and (leaf or size or place > HEADER) or (leaf and flags > 1):
                self.foreign()
            if leaf:
                size += 8 if flags else load(page + offset, 4)
            if offset + NODE + size > self.page_size:
                self.fail(number, "has an entry that is too long")
            used += NODE + size + size % 2
        if used != self.page_size - upper:
            self.fail(number, "has entries that overlap")
        return (lower - HEADER) // 2

    cdef uint64_t key(self, const char* node) noexcept:
        cdef uint64_t key = 0
        cdef int i
        if self.in_free_list:
            return load(node + NODE, KEY)
        for i in range(KEY):
            key = key << 8 | <uint8_t>node[NODE + i]
        return key

    cdef int value(self, const char* node, uint64_t leaf) except -1:
        """Claim the pages that hold a value, and those that it lists as free."""
        cdef uint64_t i, first, count, size = load(node, 4)
        cdef const char* value = node + NODE + KEY
        cdef bytes data
        if load(node + 4, 2):
            first, count = load(value, 8), (HEADER + size - 1) // self.page_size + 1
            if self.depth == THOROUGH or self.in_free_list:
                count = self.overflow_pages(first, count)
            self.claim(first, count, self.file_pages)
            if self.in_free_list:
                value = data = self.read(first, HEADER, size)
        if self.in_free_list:
            if size < 8 or load(value, 8) >= size // 8:
                self.fail(leaf, "has a list of free pages that is too long")
            for i in range(load(value, 8)):
                self.claim(load(value + 8 + 8 * i, 8), 1, self.pages)
        return 0

    cdef uint32_t overflow_pages(self, uint64_t number, uint64_t least) except 0:
        cdef bytes data = self.read(number, 0, HEADER)
        cdef const char* page = data
        if load(page, 8) != number or load(page + 10, 2) != OVERFLOW or load(page + 12, 4) < least:
            self.fail(number, "has the wrong header")
        return load(page + 12, 4)

    cdef int claim(self, uint64_t first, uint64_t count, uint64_t limit) except -1:
        cdef uint64_t page
        limit = min(limit, self.pages)
        if not 2 <= first < limit or count > limit - first:
            self.fail(first, "lies outside the file")
        for page in range(first, first + count):
            if self.claimed.data[page >> 3] & 1 << (page & 7):
                self.fail(page, "is used twice")
            self.claimed.data[page >> 3] |= 1 << (page & 7)
        return 0

    cdef bytes read(self, uint64_t number, uint64_t offset, uint64_t size):
        if number < self.file_pages:
            self.file.seek(number * self.page_size + offset)
            data = self.file.read(size)
            if <uint64_t>len(data) == size:
                return data
        self.fail(number, "lies outside the file")

    cdef int foreign(self) except -1:
        raise CorruptError(f"{self.path} is damaged, or is not a wgsdb database: a key is wrong")

    cdef int fail(self, uint64_t number, str fault) except -1:
        raise CorruptError(f"{self.path} is damaged: page {number} of its page tree {fault}")
