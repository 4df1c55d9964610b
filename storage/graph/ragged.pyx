"""Ragged lists: a slot per list in `PREFIX/slots`, pointing into `PREFIX/items`.

Adjacency, postings, codes and labels are all stored this way. The item size must divide the
page size. Reading a short list costs two pages: its slot's and its own.
"""

cimport cython
from libc.stdint cimport int64_t

from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.file.pages cimport Reader

from wgsdb.storage.errors import InputError

MAX_LENGTH = (1 << LENGTH_BITS) - 1
MAX_ITEMS = 2 ** (64 - <object>START_SHIFT)


@cython.final
cdef class Ragged:
    def __cinit__(self, Reader reader, str prefix, uint64_t itemsize):
        assert PAGE % itemsize == 0
        self.slots = reader.array(prefix + "/slots")
        self.items = reader.array(prefix + "/items")
        self.itemsize = itemsize

    def __len__(self):
        return self.slots.size // 8

    def length(self, uint64_t index):
        cdef Run run
        return open_list(self, index, &run)

    def read(self, uint64_t index):
        """A copy of one list."""
        cdef Vector out = Vector(self.itemsize)
        self.read_into(index, out)
        return out

    cdef int read_into(self, uint64_t index, Vector out) except -1 nogil:
        """Append one list to `out`."""
        cdef Run run
        open_list(self, index, &run)
        while next_run(self, &run):
            out.extend(run.at, (run.stop - run.at) // self.itemsize)
        return 0


def append_lists(writer, str prefix, uint64_t itemsize, lengths, items, bint aligned=True):
    """Add lists after the last one: `lengths` holds an int64 each, `items` all their items.

    If `aligned`, a list that fits in a page never straddles two.
    """
    cdef const int64_t* sizes = <const int64_t*>address(lengths)
    cdef const char* source = <const char*>address(items)
    cdef Py_ssize_t i, count = memoryview(lengths).nbytes // 8
    cdef uint64_t per_page = PAGE // itemsize, room, length
    cdef uint64_t position = writer.catalog.size(prefix + "/items") // itemsize
    cdef Vector slots = Vector(8, count), padded = Vector(itemsize)
    for i in range(count):
        length = sizes[i]
        if length >> LENGTH_BITS:
            raise InputError(f"{prefix} needs a list of {length:,}; the limit is {MAX_LENGTH:,}")
        if aligned:
            room = per_page - position % per_page
            if room < length <= per_page:
                padded.resize(padded.size + room)
                position += room
            padded.extend(source, length)
            source += length * itemsize
        (<uint64_t*>slots.data)[i] = position << START_SHIFT | length
        position += length
    if position >= MAX_ITEMS:
        raise InputError(f"{prefix} needs {position:,} items; the limit is {MAX_ITEMS:,}")
    writer.append(prefix + "/slots", slots)
    writer.append(prefix + "/items", padded if aligned else items)
