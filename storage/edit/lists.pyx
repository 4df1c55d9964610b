"""Changing ragged lists in place.

A list that outgrows its place moves to the end of the items with room to spare. Its slot then
has the `ROOMY` bit, and the four bytes before its first item hold its capacity. The place that
it left is waste until a vacuum, which repacks the lists that `catalog.edited` names.

Cost: the items from the first changed one to the end of the list; a move, amortised, likewise.
An item that does not fit the packing has all the lists written again, with headroom.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from wgsdb.storage.containers.vector cimport address, push
from wgsdb.storage.file.pages cimport PAGE
from wgsdb.storage.graph.ragged cimport LENGTH_BITS, START_SHIFT

from bisect import bisect_left
from struct import Struct

from wgsdb.storage.errors import InputError
from wgsdb.storage.graph.packing import SLOT
from wgsdb.storage.graph.ragged import MAX_ITEMS, MAX_LENGTH, write_lists

cdef enum:
    ROOMY = 1 << LENGTH_BITS
    LENGTH_MASK = ROOMY - 1
    BLOCK_ITEMS = 1 << 18


@cython.final
cdef class ListEditor:
    """The lists under `prefix`. `layout` is a wide item's `struct` format, such as `"<I"`.

    Any index may be used: a list that was never written is empty. With a `shape`, lists that do
    not exist yet are packed.
    """

    def __cinit__(self, writer, str prefix, str layout, str shape=None):
        self.writer, self.prefix, self.layout = writer, prefix, Struct(layout)
        self.slots = ArrayEditor(writer, prefix + "/slots", SLOT)
        self.items = ArrayEditor(writer, prefix + "/items", shape or self.layout.size)

    cpdef uint64_t length(self, uint64_t index) except? 0:
        return self.slots.get(index) & LENGTH_MASK

    def read(self, uint64_t index, uint64_t start=0, stop=None):
        """A list's items as tuples, or those from `start` up to `stop`."""
        cdef Vector items = Vector(self.layout.size)
        self.read_into(index, start, self.length(index) if stop is None else stop, items)
        return list(self.layout.iter_unpack(items))

    def replace(self, index, data):
        """Make a buffer of wide items the whole list."""
        self.splice(index, 0, self.length(index), data)

    def splice(self, uint64_t index, uint64_t start, uint64_t stop, data):
        """Put a buffer of wide items in place of those from `start` up to `stop`."""
        cdef Vector items = Vector(self.layout.size)
        items.extend(address(data), memoryview(data).nbytes // items.itemsize)
        self.make_room(items)
        self.put(index, start, stop, items)
        self.flush()

    def merge(self, index, added):
        """Put tuples in their places in a list that is sorted."""
        if added := sorted(added):
            rows = range(self.length(index))
            start = bisect_left(rows, added[0], key=lambda row: self.read(index, row, row + 1)[0])
            stop = bisect_left(rows, added[-1], key=lambda row: self.read(index, row, row + 1)[0])
            merged = sorted(self.read(index, start, stop) + added)
            self.splice(index, start, stop, b"".join([self.layout.pack(*item) for item in merged]))

    def batches(self):
        """Yield all the lists, as `write_lists` takes them."""
        cdef uint64_t index = 0, count = len(self.slots)
        cdef Vector lengths, items
        while index < count:
            lengths, items = Vector(8), Vector(self.layout.size)
            while index < count and lengths.size + items.size < BLOCK_ITEMS:
                (<int64_t*>push(lengths))[0] = self.length(index)
                self.read_into(index, 0, self.length(index), items)
                index += 1
            yield lengths, items

    cpdef flush(self):
        self.slots.flush()
        self.items.flush()
        if self.is_edited:
            self.writer.catalog.edited[self.prefix] = self.layout.size

    cdef int read_into(self, uint64_t index, uint64_t start, uint64_t stop, Vector out) except -1:
        cdef uint64_t first = self.slots.get(index) >> START_SHIFT
        return self.items.read_records(first + start, first + stop, out)

    cdef int make_room(self, Vector items) except -1:
        """Widen the lists unless these items fit."""
        cdef ArrayEditor array
        if not items.size or self.items.has_room(items.data, items.size):
            return 0
        wider = self.prefix + "/wider"
        write_lists(self.writer, wider, self.items.shape, self.batches, room_for=items)
        for array in (self.slots, self.items):
            self.writer.catalog.rename(wider + array.name.removeprefix(self.prefix), array.name)
            array.reopen()
        return 0

    cdef int put(self, uint64_t index, uint64_t start, uint64_t stop, Vector items) except -1:
        """`splice`, for items that fit, without a flush. It uses `items` up."""
        cdef uint64_t slot = self.slots.get(index), old = slot & LENGTH_MASK
        cdef uint64_t length = old - (stop - start) + items.size
        cdef Vector head
        if length > LENGTH_MASK:
            raise InputError(f"a list of {self.prefix} holds at most {MAX_LENGTH:,} items")
        if length != old:
            self.read_into(index, stop, old, items)
        if length > old and length > self.capacity(slot):
            head = Vector(items.itemsize)
            self.read_into(index, 0, start, head)
            slot = self.new_place(length)
            self.items.put_records(slot >> START_SHIFT, head.size, head.data)
        self.items.put_records((slot >> START_SHIFT) + start, items.size, items.data)
        if length != old:
            self.slots.put(index, slot >> LENGTH_BITS << LENGTH_BITS | length)
            self.is_edited = True
        return 0

    cdef uint64_t capacity(self, uint64_t slot) except? 0:
        cdef uint32_t capacity = slot & LENGTH_MASK
        if slot & ROOMY:
            self.items.read((slot >> START_SHIFT) * self.items.packing.size - 4, 4, &capacity)
        return capacity

    cdef uint64_t new_place(self, uint64_t length) except 0:
        """Make room at the end for a list and half as much again. Returns its empty slot."""
        cdef uint64_t size = self.items.packing.size, end = self.items.size
        cdef uint64_t start = end + (3 + size) // size * size
        cdef uint32_t capacity = length * 3 // 2 + 2
        if length * size <= PAGE:  # A list that fits in a page never straddles two.
            capacity = min(capacity, PAGE // size)
            if start % PAGE + capacity * size > PAGE:
                start += (PAGE - start % PAGE) % PAGE
        if start // size + capacity >= MAX_ITEMS:
            raise InputError(f"{self.prefix} is full; vacuum the database")
        self.items.write(end, start - end + capacity * size, NULL)
        self.items.write(start - 4, 4, &capacity)
        return start // size << START_SHIFT | ROOMY
