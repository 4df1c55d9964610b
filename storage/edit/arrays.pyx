"""Changing a stored array in place, a few bytes at a time.

An editor works on copies of the pages that it touches, and `flush` hands the changes to the
writer. A record that does not fit its array's packing widens the array, with headroom.

Cost: a copy of each page that is touched; a widening rewrites the array.
Invariant: while an editor is in use, nothing else changes its array.
"""

cimport cython
from libc.string cimport memcpy, memset

from wgsdb.storage.graph.cells cimport HEAP_TEXT, add_entry, home_slot, next_slot, table_entry
from wgsdb.storage.graph.packing cimport fits, pack, packing_of, unpack, word_at

from wgsdb.storage.errors import CorruptError
from wgsdb.storage.graph.dictionary import entry_bits
from wgsdb.storage.graph.packing import (
    ENTRY, needed_bits, shape_of, start_array, with_headroom, write_records
)

cdef enum:
    # 64 MiB of copies, after which they are flushed and dropped.
    MOST_PAGES = 1 << 14
    BLOCK_RECORDS = 1 << 18
    PACKED_AT_ONCE = 64
    WIDEST_PACKED = 16


@cython.final
cdef class PageCopy:
    pass


@cython.final
cdef class ArrayEditor:
    """The array `name`, which need not exist yet. Records are given and returned in wide form."""

    def __cinit__(self, writer, str name, shape=1):
        self.writer, self.name, self.shape = writer, name, shape
        self.reopen()

    def __len__(self):
        return self.size // self.packing.size

    cdef int reopen(self) except -1:
        """Start from what the writer has."""
        catalog = self.writer.catalog
        self.shape = shape_of(catalog, self.name, self.shape)
        self.size = catalog.size(self.name)
        self.packing = packing_of(catalog, self.name, self.shape)
        self.is_unborn = (
            self.name not in catalog.arrays and isinstance(self.shape, str) and catalog.format >= 2
        )
        self.pages, self.changed, self.current = {}, [], None
        return 0

    cpdef uint64_t get(self, uint64_t index, uint64_t default=0) except? 1:
        """A record of at most 8 bytes, or `default` past the end."""
        cdef uint64_t offset = index * self.packing.size
        if offset >= self.size:
            return default
        return word_at(&self.packing, self.page(offset // PAGE).data + offset % PAGE)

    cpdef put(self, uint64_t index, uint64_t word, uint64_t filler=0):
        """Set such a record. Any that are missing before it become `filler`."""
        if not self.has_room(<char*>&word, 1):
            self.widen((<char*>&word)[:8])
        while self.size < index * self.packing.size:
            self.put_records(self.size // self.packing.size, 1, <char*>&filler)
        self.put_records(index, 1, <char*>&word)

    cpdef uint64_t append_entry(self, bytes data, int tag=HEAP_TEXT) except 0:
        """Append an entry to a heap, and return the cell that points at it."""
        cdef Vector added = Vector(1)
        cdef uint64_t cell = add_entry(added, self.size, data, len(data), tag)
        self.write(self.size, added.size, added.data)
        return cell

    cpdef bytes entry(self, uint64_t cell):
        """The bytes that a cell has in a heap."""
        cdef uint32_t size
        self.read(cell >> 8, 4, &size)
        cdef Vector entry = Vector(1, size)
        self.read((cell >> 8) + 4, size, entry.data)
        return entry.data[:size] if size else b""

    def start_table(self, capacity):
        """Become a dictionary's empty hash table."""
        start_array(self.writer, self.name, ENTRY, entry_bits(capacity))
        self.reopen()
        self.write(0, capacity * self.packing.size, NULL)

    def add_to_table(self, uint32_t hash, uint64_t number):
        """Enter a new key in such a table, which is not full."""
        cdef uint64_t entry = table_entry(hash, number), capacity = len(self)
        cdef uint64_t _, slot = home_slot(hash, capacity)
        for _ in range(capacity):
            if not self.get(slot):
                self.put_records(slot, 1, <char*>&entry)
                return
            slot = next_slot(slot, capacity)
        raise CorruptError(f"{self.writer.path} is damaged: {self.name} has no empty entry")

    cpdef flush(self):
        cdef PageCopy page
        cdef uint64_t number
        self.changed.sort()
        for number in self.changed:
            page = self.pages[number]
            data = page.data[page.first:page.last]
            self.writer.write(self.name, number * PAGE + page.first, data)
            page.first = page.last = 0
        self.changed = []

    def blocks(self):
        """Yield all the records, a block at a time."""
        for start in range(0, len(self), BLOCK_RECORDS):
            block = Vector(self.packing.wide_size)
            self.read_records(start, min(start + BLOCK_RECORDS, len(self)), block)
            yield block

    def widen(self, bytes record):
        needs, wider = needed_bits(self.shape, record), self.name + "/wider"
        for block in self.blocks():
            needs = needed_bits(self.shape, block, needs)
        write_records(self.writer, wider, self.shape, self.blocks, with_headroom(needs))
        self.writer.catalog.rename(wider, self.name)
        self.reopen()

    cdef bint has_room(self, const char* wide, size_t count) noexcept:
        return not self.is_unborn and fits(&self.packing, wide, count)

    cdef int read_records(self, uint64_t start, uint64_t stop, Vector out) except -1:
        """Append a range of records to `out`."""
        cdef uint64_t count, size = self.packing.size, per_page = PAGE // size
        cdef PageCopy page
        require_within(self, stop * size)
        while start < stop:
            page = self.page(start // per_page)
            count = min(stop - start, per_page - start % per_page)
            unpack(&self.packing, page.data + start % per_page * size, count, out)
            start += count
        return 0

    cdef int put_records(self, uint64_t start, uint64_t count, const char* wide) except -1:
        """Set a range of records, for which there is room."""
        cdef char stored[PACKED_AT_ONCE * WIDEST_PACKED + SLACK]
        cdef uint64_t part, size = self.packing.size
        if self.packing.is_wide:
            return self.write(start * size, count * size, wide)
        while count:
            part = min(count, <uint64_t>PACKED_AT_ONCE)
            pack(&self.packing, wide, part, stored)
            self.write(start * size, part * size, stored)
            wide += part * self.packing.wide_size
            start, count = start + part, count - part
        return 0

    cdef int read(self, uint64_t offset, uint64_t size, void* out) except -1:
        cdef uint64_t part, end = offset + size
        cdef PageCopy page
        require_within(self, end)
        while offset < end:
            page, part = self.page(offset // PAGE), min(end - offset, PAGE - offset % PAGE)
            memcpy(out, page.data + offset % PAGE, part)
            out, offset = <char*>out + part, offset + part
        return 0

    cdef int write(self, uint64_t offset, uint64_t size, const void* data) except -1:
        """Put bytes, or zeros for NULL, at an offset that is at most the array's size."""
        cdef uint64_t end = offset + size
        cdef uint32_t first, last
        cdef PageCopy page
        require_within(self, offset)
        while offset < end:
            page, first = self.page(offset // PAGE), offset % PAGE
            last = min(first + end - offset, <uint64_t>PAGE)
            if data == NULL:
                memset(page.data + first, 0, last - first)
            else:
                memcpy(page.data + first, data, last - first)
                data = <const char*>data + (last - first)
            if not page.last:
                self.changed.append(offset // PAGE)
                page.first = first
            page.first, page.last = min(page.first, first), max(page.last, last)
            offset += last - first
            self.size = max(self.size, offset)
        return 0

    cdef PageCopy page(self, uint64_t number):
        cdef PageCopy page
        cdef bytes stored
        if self.current is not None and number == self.current_number:
            return self.current
        page = self.pages.get(number)
        if page is None:
            if len(self.pages) >= MOST_PAGES:
                self.flush()
                self.pages = {}
            page = PageCopy.__new__(PageCopy)
            if number * PAGE < self.size:
                size = min(self.size - number * PAGE, <uint64_t>PAGE)
                stored = self.writer.read(self.name, number * PAGE, size)
                memcpy(page.data, <const char*>stored, len(stored))
            self.pages[number] = page
        self.current, self.current_number = page, number
        return page


cdef int require_within(ArrayEditor array, uint64_t end) except -1:
    if end > array.size:
        raise CorruptError(
            f"{array.writer.path} is damaged: in {array.name}, something points past its end"
        )
    return 0
