"""A dictionary on disk: keys to dense numbers and back. Node ids, kinds and words use it.

`PREFIX/cells` holds the key of each number, with long ones in `PREFIX/heap`, so that a key may
have any length. `PREFIX/table` is a hash table with linear probing, never full.
Cost: about two pages a look-up, and three for a long key.
"""

cimport cython

from wgsdb.storage.file.pages cimport Reader
from wgsdb.storage.graph.cells cimport (
    home_slot, is_key, key_value, next_slot, object_key, read_cell, read_entry
)
from wgsdb.storage.graph.packing cimport field_at, packing_of, record_at

from wgsdb.storage.graph.packing import CELL, ENTRY


@cython.final
cdef class Dictionary:
    def __cinit__(self, Reader reader, str prefix):
        self.cells = reader.array(prefix + "/cells")
        self.heap = reader.array(prefix + "/heap")
        self.table = reader.array(prefix + "/table")
        self.cell_packing = packing_of(reader.catalog, self.cells.name, CELL)
        self.entry_packing = packing_of(reader.catalog, self.table.name, ENTRY)
        self.count = self.cells.size // self.cell_packing.size
        self.capacity = self.table.size // self.entry_packing.size
        self.entry = Vector(1)

    def __len__(self):
        return self.count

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
        read_cell(self.cells, &self.cell_packing, number, cell)
        return read_entry(self.heap, cell[0], self.entry)

    cdef int64_t probe(self, const Key* key) except -2 nogil:
        cdef const Packing* packing = &self.entry_packing
        cdef const char* entry
        cdef int64_t number
        cdef uint64_t _, cell, slot = home_slot(key.hash, self.capacity)
        for _ in range(self.capacity):
            entry = record_at(self.table, packing, slot)
            number = <int64_t>field_at(packing, 0, entry) - 1
            if number < 0:
                break
            if field_at(packing, 1, entry) == key.hash & packing.fields[1].mask:
                self.load(number, &cell)
                if is_key(key, cell, self.entry.data, self.entry.size):
                    return number
            slot = next_slot(slot, self.capacity)
        return -1


def entry_bits(capacity):
    """The bits of a table's entries. They need only those of the hash that their place lacks."""
    return [capacity.bit_length(), 32 - capacity.bit_length()]
