"""Ragged lists: a slot per list in `PREFIX/slots`, pointing into `PREFIX/items`.

Adjacency, postings, codes and labels are all stored this way. The item size must divide the
page size. Items are given and returned in wide form; only a `Run` shows them as they are stored.
Cost: reading a short list takes two pages, its slot's and its own.
"""

cimport cython
from libc.stdint cimport int64_t

from wgsdb.storage.containers.vector cimport address, push
from wgsdb.storage.file.pages cimport Reader
from wgsdb.storage.graph.packing cimport packing_of, unpack

from wgsdb.storage.errors import InputError
from wgsdb.storage.graph.packing import (
    SLOT, append_records, needed_bits, start_array, with_headroom, write_records
)

MAX_LENGTH = (1 << LENGTH_BITS) - 1
MAX_ITEMS = 2 ** (64 - <object>START_SHIFT)

cdef enum:
    BLOCK_BYTES = 1 << 22
    BLOCK_LISTS = 1 << 18


@cython.final
cdef class Ragged:
    """`shape` is the items' shape, or their size in wide form."""

    def __cinit__(self, Reader reader, str prefix, shape):
        self.slots = reader.array(prefix + "/slots")
        self.items = reader.array(prefix + "/items")
        self.slot_packing = packing_of(reader.catalog, self.slots.name, SLOT)
        self.packing = packing_of(reader.catalog, self.items.name, shape)
        self.count = self.slots.size // self.slot_packing.size
        self.itemsize = self.packing.wide_size

    def __len__(self):
        return self.count

    def length(self, uint64_t index):
        cdef Run run
        return open_list(self, index, &run)

    def read(self, uint64_t index):
        """A copy of one list."""
        cdef Vector out = Vector(self.itemsize)
        self.read_into(index, out)
        return out

    def batches(self):
        """Yield all the lists, as `write_lists` takes them."""
        cdef uint64_t index = 0
        cdef Py_ssize_t before
        cdef Vector lengths, items
        while index < self.count:
            lengths, items = Vector(8), Vector(self.itemsize)
            with nogil:
                while index < self.count and (
                    8 * lengths.size + items.size * self.itemsize < BLOCK_BYTES
                ):
                    before = items.size
                    self.read_into(index, items)
                    (<int64_t*>push(lengths))[0] = items.size - before
                    index += 1
            yield lengths, items

    cdef int read_into(self, uint64_t index, Vector out) except -1 nogil:
        """Append one list to `out`."""
        cdef Run run
        open_list(self, index, &run)
        while next_run(self, &run):
            unpack(&self.packing, run.at, (run.stop - run.at) // self.packing.size, out)
        return 0


def write_lists(writer, str prefix, shape, batches, bint aligned=False, room_for=None):
    """Store lists as narrowly as they allow, in place of any under `prefix`.

    `batches()` yields what `append_lists` takes, as `(lengths, items)`, and is called twice.
    With `room_for`, a buffer of items, the lists get room for those and for larger ones.
    """
    writer.drop(prefix + "/slots")
    writer.drop(prefix + "/items")
    if isinstance(shape, str) and writer.catalog.format >= 2:
        needs, longest, total = needed_bits(shape, room_for or b""), 0, 0
        for lengths, items in batches():
            needs = needed_bits(shape, items, needs)
            longest, total = extent(lengths, longest, total)
        # Alignment leaves a gap that is shorter than the list that follows it.
        slot_needs = slot_bits(longest, 2 * total if aligned else total)
        if room_for is not None:
            needs, slot_needs = with_headroom(needs), with_headroom(slot_needs)
        start_array(writer, prefix + "/slots", SLOT, slot_needs)
        start_array(writer, prefix + "/items", shape, needs)
    for lengths, items in batches():
        append_lists(writer, prefix, shape, lengths, items, aligned)


def append_lists(writer, str prefix, shape, lengths, items, bint aligned=True):
    """Add lists after the last one: `lengths` holds an int64 each, `items` all their items.

    If `aligned`, a list that fits in a page never straddles two. Lists that are started this way
    are wide.
    """
    cdef Packing packing = packing_of(writer.catalog, prefix + "/items", shape)
    cdef uint64_t first = writer.catalog.size(prefix + "/items") // packing.size, end = first
    cdef Vector slots = place_lists(prefix, lengths, &end, PAGE // packing.size if aligned else 0)
    append_records(writer, prefix + "/slots", SLOT, slots)
    if aligned:
        items = spread_items(slots, first, <const char*>address(items), packing.wide_size)
    append_records(writer, prefix + "/items", shape, items)


def write_slots(writer, str prefix, lengths):
    """Store the slots of lists whose items lie end to end. `lengths` is an int64 array."""
    def blocks():
        cdef uint64_t end = 0
        for start in range(0, len(lengths), BLOCK_LISTS):
            yield place_lists(prefix, lengths[start:start + BLOCK_LISTS], &end, 0)

    longest, total = extent(lengths, 0, 0)
    write_records(writer, prefix + "/slots", SLOT, blocks, slot_bits(longest, total))


cdef list slot_bits(longest, total):
    return [longest.bit_length(), 1, total.bit_length()]


cdef tuple extent(lengths, int64_t longest, int64_t total):
    cdef const int64_t* sizes = <const int64_t*>address(lengths)
    cdef Py_ssize_t i
    for i in range(<Py_ssize_t>memoryview(lengths).nbytes // 8):
        longest = max(longest, sizes[i])
        total += sizes[i]
    return longest, total


cdef Vector place_lists(str prefix, lengths, uint64_t* end, uint64_t per_page):
    """The slots of lists that start at `end`, which is moved on. `per_page` aligns them."""
    cdef const int64_t* sizes = <const int64_t*>address(lengths)
    cdef Vector slots = Vector(8, memoryview(lengths).nbytes // 8)
    cdef uint64_t length, position = end[0]
    cdef Py_ssize_t i
    for i in range(slots.size):
        length = sizes[i]
        if length >> LENGTH_BITS:
            raise InputError(f"{prefix} needs a list of {length:,}; the limit is {MAX_LENGTH:,}")
        if per_page and per_page - position % per_page < length <= per_page:
            position += per_page - position % per_page
        (<uint64_t*>slots.data)[i] = position << START_SHIFT | length
        position += length
    if position >= MAX_ITEMS:
        raise InputError(f"{prefix} needs {position:,} items; the limit is {MAX_ITEMS:,}")
    end[0] = position
    return slots


cdef Vector spread_items(Vector slots, uint64_t first, const char* items, size_t itemsize):
    """The items from position `first` on, with zeros in the gaps between their lists."""
    cdef Vector spread = Vector(itemsize)
    cdef uint64_t slot, length
    cdef Py_ssize_t i
    for i in range(slots.size):
        slot = (<const uint64_t*>slots.data)[i]
        length = slot & ((1 << LENGTH_BITS) - 1)
        spread.resize((slot >> START_SHIFT) - first)
        spread.extend(items, length)
        items += length * itemsize
    return spread
