"""Verifying LMDB's own pages, which have no checksums, before LMDB follows their pointers.

The file is read with plain reads, so no damage can raise a signal here. Every page must be
used at most once, by a tree or by the free list. That also catches a pointer bent to an older
copy of a page, which its checksum would not. `lmdb.verify` does the same, but in Python and
always in full, which is too slow for every open.

Cost: one page in 150 of the file. In a large file, each leaf is put off until it is needed, and is
then verified in the map, where it is known to lie.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport UINT64_MAX

from wgsdb.storage.file.page_tree cimport (
    BRANCH, HEADER, KEY, LEAF, NODE, OVERFLOW, is_overflow, load, node_key, overflow_pages,
    value_size
)

import os
import struct
from collections import namedtuple

from wgsdb.storage.errors import CorruptError

QUICK_LEAF_BYTES = 1 << 20

_MAGIC = 0xBEEFC0DE
_META = struct.Struct("=Q2xH4xII16x48s48sQQ")
_TREE = struct.Struct("=IHH8xQ8xQQ")
Tree = namedtuple("Tree", "page_size flags depth leaves entries root")
Meta = namedtuple("Meta", "free main last_page commit")


def empty_file(page_size):
    """The bytes of a file with no commit: LMDB's two header pages."""
    free = _TREE.pack(page_size, 8, 0, 0, 0, UINT64_MAX)
    main = _TREE.pack(0, 0, 0, 0, 0, UINT64_MAX)
    headers = [_META.pack(number, 8, _MAGIC, 1, free, main, 1, 0) for number in range(2)]
    return b"".join([header.ljust(page_size, b"\0") for header in headers])


def used_bytes(str path):
    """How much of a verified file is in use. On Windows, its length is that of the last map."""
    with open(path, "rb", buffering=0) as file:
        metas = [_META.unpack(header) for header in read_headers(file)]
    return max([(meta[6] + 1) * _TREE.unpack(meta[4])[0] for meta in metas])


def verify_file(str path, bint thorough=False):
    """Raise `CorruptError` unless LMDB can safely read the file. An empty file passes.

    Returns None, or else a `Walk` whose `verify_leaf` must be called before a leaf is used.
    If the file is being written, a `thorough` pass needs a reader open, so that no page is reused.
    """
    with open(path, "rb", buffering=0) as file:
        if hasattr(os, "posix_fadvise"):
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_RANDOM)
        for _ in range(3):
            headers = read_headers(file)
            if not headers[0]:
                break
            try:
                return verify_state(file, path, headers, THOROUGH if thorough else QUICK)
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


cdef Walk verify_state(file, str path, tuple headers, Scope scope):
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
        walk = Walk(file, path, newer, size, scope)
        walk.verify(older)
        return None if walk.reads_leaves else walk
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


cdef inline bint has_bit(Vector bits, uint64_t number) noexcept nogil:
    return bits.data[number >> 3] & 1 << (number & 7) != 0


cdef inline void flip_bit(Vector bits, uint64_t number) noexcept nogil:
    bits.data[number >> 3] ^= 1 << (number & 7)


cdef inline const char* node_of(const char* page, Py_ssize_t index) noexcept nogil:
    return page + load(page + HEADER + 2 * index, 2)


cdef bint is_overflow_header(const char* page, uint64_t number, uint64_t count) noexcept nogil:
    """Whether `page` starts a value of `count` pages. LMDB frees as many as it says."""
    return (
        load(page, 8) == number and load(page + 10, 2) == OVERFLOW and load(page + 12, 4) == count
    )


cdef int damaged_tree(str path, uint64_t number, const char* fault) except -1 nogil:
    with gil:
        raise CorruptError(f"{path} is damaged: page {number} of its page tree {fault.decode()}")


@cython.final
cdef class Walk:
    """One pass over the two trees of a state: the free list's and the data's."""

    def __cinit__(self, file, path, meta, size, Scope scope):
        self.file, self.path, self.meta, self.scope = file, path, meta, scope
        self.commit, self.page_size = meta.commit, meta.free.page_size
        self.pages, self.file_pages = meta.last_page + 1, size // self.page_size
        self.claimed = Vector(1, self.pages // 8 + 1)
        self.put_off = Vector(1, self.pages // 8 + 1)

    cdef bint is_put_off(self, uint64_t number) noexcept nogil:
        return number < self.pages and has_bit(self.put_off, number)

    cdef int verify_leaf(self, const char* page, TreePage leaf, bint is_ours) except -1 nogil:
        """Verify a leaf that was put off.

        After a later commit its page may hold another leaf, whose values need not fit this walk.
        So unless the leaf `is_ours` for sure, such a misfit is no error, and returns 0.
        """
        cdef Py_ssize_t i, nodes = self.count_nodes(page, leaf.number, True)
        cdef const char* node
        cdef uint64_t first, count
        self.check_keys(page, nodes, leaf, True)
        with self.mutex:
            if not self.is_put_off(leaf.number):
                return 1
            for i in range(nodes):
                node = node_of(page, i)
                if is_overflow(node):
                    first, count = load(node + NODE + KEY, 8), overflow_pages(self.page_size, node)
                    if not (is_ours or self.is_free(first, count, self.file_pages)):
                        return 0
                    self.claim(first, count, self.file_pages)
            flip_bit(self.put_off, leaf.number)
        return 1

    def verify(self, older):
        cdef uint64_t page
        # Each commit files the pages that it frees under its own number. So a flipped bit in
        # that number cannot pass the older state off as the newer.
        if self.free_list() not in (0, self.meta.commit) or self.latest_freed(older) > older.commit:
            self.fail(0, "has the wrong commit number")
        for page in range(self.file_pages, self.pages):  # Free pages may never have been written.
            if not has_bit(self.claimed, page):
                self.fail(page, "is missing")
        self.in_free_list = False
        self.reads_leaves = (
            self.scope != QUICK or self.meta.main.leaves * self.page_size <= QUICK_LEAF_BYTES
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
            self.visit(TreePage(tree.root, 0, UINT64_MAX), tree.depth)
        if self.reads_leaves and self.entries != tree.entries:
            self.fail(0, "miscounts the entries")
        return 0

    cdef int visit(self, TreePage place, int height) except -1:
        """Verify a subtree."""
        self.claim(place.number, 1, self.file_pages)
        if height == 1 and place.low and not self.reads_leaves:  # The catalog's is needed at once.
            flip_bit(self.put_off, place.number)
            return 0
        cdef bytes data = self.read(place.number, 0, self.page_size)
        cdef const char* page = data
        cdef Py_ssize_t i, count = self.count_nodes(page, place.number, height == 1)
        cdef TreePage child
        self.check_keys(page, count, place, height == 1)
        PyErr_CheckSignals()
        for i in range(count):
            if height > 1:
                child.number = load(node_of(page, i), 6)
                child.low = self.key(page, i) if i else place.low
                child.high = self.key(page, i + 1) if i + 1 < count else place.high
                self.visit(child, height - 1)
                continue
            self.last_key = self.key(page, i)
            if self.last_key and not (self.entries or self.in_free_list):
                self.foreign()  # The catalog comes first.
            self.value(node_of(page, i), place.number)
            self.entries += 1
        return 0

    cdef Py_ssize_t count_nodes(self, const char* page, uint64_t number, bint leaf) except -1 nogil:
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

    cdef int check_keys(
        self, const char* page, Py_ssize_t count, TreePage place, bint leaf
    ) except -1 nogil:
        cdef uint64_t next_key, key = self.key(page, 0) if leaf else place.low
        cdef Py_ssize_t i
        for i in range(count):
            next_key = self.key(page, i + 1) if i + 1 < count else place.high
            if not place.low <= key < next_key:
                self.fail(place.number, "has keys out of order")
            key = next_key
        return 0

    cdef uint64_t key(self, const char* page, Py_ssize_t index) noexcept nogil:
        cdef const char* node = node_of(page, index)
        return load(node + NODE, KEY) if self.in_free_list else node_key(node)

    cdef int value(self, const char* node, uint64_t leaf) except -1:
        """Claim the pages that hold a value, and those that it lists as free."""
        cdef uint64_t i, first, count, size = value_size(node)
        cdef const char* value = node + NODE + KEY
        cdef bytes data
        if is_overflow(node):
            first, count = load(value, 8), overflow_pages(self.page_size, node)
            if self.scope == THOROUGH or self.in_free_list:
                value = data = self.read(first, 0, HEADER)
                if self.in_free_list:  # A list that has shrunk keeps its pages.
                    count = max(count, load(value + 12, 4))
                if not is_overflow_header(value, first, count):
                    self.fail(first, "has the wrong header")
            self.claim(first, count, self.file_pages)
            if self.in_free_list:
                value = data = self.read(first, HEADER, size)
        if self.in_free_list:
            if size < 8 or load(value, 8) >= size // 8:
                self.fail(leaf, "has a list of free pages that is too long")
            for i in range(load(value, 8)):
                self.claim(load(value + 8 + 8 * i, 8), 1, self.pages)
        return 0

    cdef bint is_free(self, uint64_t first, uint64_t count, uint64_t limit) noexcept nogil:
        """Whether some pages lie below `limit`, and nothing has claimed them."""
        cdef uint64_t page
        limit = min(limit, self.pages)
        if not 2 <= first < limit or count > limit - first:
            return False
        for page in range(first, first + count):
            if has_bit(self.claimed, page):
                return False
        return True

    cdef int claim(self, uint64_t first, uint64_t count, uint64_t limit) except -1 nogil:
        cdef uint64_t page
        if not self.is_free(first, count, limit):
            self.fail(first, "is used twice, or lies outside the file")
        for page in range(first, first + count):
            flip_bit(self.claimed, page)
        return 0

    cdef bytes read(self, uint64_t number, uint64_t offset, uint64_t size):
        if number < self.file_pages:
            self.file.seek(number * self.page_size + offset)
            data = self.file.read(size)
            if <uint64_t>len(data) == size:
                return data
        self.fail(number, "lies outside the file")

    cdef int foreign(self) except -1 nogil:
        with gil:
            raise CorruptError(
                f"{self.path} is damaged, or is not a wgsdb database: a key is wrong"
            )

    cdef int fail(self, uint64_t number, const char* fault) except -1 nogil:
        return damaged_tree(self.path, number, fault)
