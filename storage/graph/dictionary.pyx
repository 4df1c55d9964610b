"""A dictionary on disk: keys to dense numbers and back. Node ids, kinds and words use it.

`PREFIX/cells` holds the key of each number, with long ones in `PREFIX/heap`, so that a key may
have any length. `PREFIX/table` is a hash table with linear probing, never full.
Cost: about two pages a look-up, and three for a long key.
"""

cimport cython
from libc.string cimport memcmp

from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.file.pages cimport Reader, at
from wgsdb.storage.graph.cells cimport home_slot, in_heap, key_value, object_key, read_entry


@cython.final
cdef class Dictionary:
    def __cinit__(self, Reader reader, str prefix):
        self.cells = reader.array(prefix + "/cells")
        self.heap = reader.array(prefix + "/heap")
        self.table = reader.array(prefix + "/table")
        self.entry = Vector(1)

    def __len__(self):
        return self.cells.size // 8

    cpdef int64_t find(self, object key) except -2:
        """The number of `key`, or -1."""
        cdef Key encoded
        return self.probe(&encoded) if object_key(key, &encoded) else -1

    cpdef object key(self, uint32_t number):
        """The key of `number`: an integer if it spells one, else text."""
        cdef uint64_t cell
        self.load(number, &cell)
        return key_value(cell, self.entry.data, self.entry.size)

    cdef int load(self, uint32_t number, uint64_t* cell) except -1 nogil:
        """Read a key's cell, and its heap bytes into `entry`."""
        cell[0] = (<const uint64_t*>at(self.cells, 8 * <uint64_t>number))[0]
        return read_entry(self.heap, cell[0], self.entry)

    cdef int64_t probe(self, const Key* key) except -2 nogil:
        cdef uint64_t entry, cell, capacity = self.table.size // 8
        cdef uint64_t _, slot = home_slot(key.hash, capacity)
        for _ in range(capacity):
            entry = (<const uint64_t*>at(self.table, 8 * slot))[0]
            if entry == 0:
                break
            if entry >> 32 == key.hash:
                self.load(<uint32_t>entry - 1, &cell)
                if cell == key.cell or (
                    not key.cell
                    and in_heap(cell)
                    and self.entry.size == key.size
                    and memcmp(self.entry.data, key.text, key.size) == 0
                ):
                    return <uint32_t>entry - 1
            slot = slot + 1 if slot + 1 < capacity else 0
        return -1


def place_entries(entries, table):
    """Enter part of one hash table in another, which has room for it."""
    cdef const uint64_t* old = <const uint64_t*>address(entries)
    cdef uint64_t* new = <uint64_t*>address(table)
    cdef uint64_t i, slot, count = len(entries) // 8, capacity = len(table)
    for i in range(count):
        if old[i]:
            slot = home_slot(old[i] >> 32, capacity)
            while new[slot]:
                slot = slot + 1 if slot + 1 < capacity else 0
            new[slot] = old[i]
