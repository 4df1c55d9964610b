"""A dictionary in working memory, in wide form, that numbers keys as they first come.

Integers from 0 up that lie close together are looked up by their value. Other keys enter a hash
table of bounded size. When that is full they are settled: moved to a second table in one
ascending pass. So the table that grows with the keys is written in order, as a file needs.

Cost: 8 bytes a key, 4 to 32 more to look it up, and the bytes of long keys.
"""

cimport cython
from libc.math cimport ilogb
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from wgsdb.storage.containers.buckets cimport MOST_BUCKETS, Buckets, put
from wgsdb.storage.containers.intmap cimport NONE, prefetch
from wgsdb.storage.containers.vector cimport Vector, address, u32s
from wgsdb.storage.file.pages cimport Reader, tick
from wgsdb.storage.graph.cells cimport (
    HEAP_TEXT, SMALL_INT, Key, add_entry, heap_cell, home_slot, in_heap, int_key, is_key, key_value,
    next_slot, object_key, read_cell, read_entry, stored_key, table_entry, text_key
)
from wgsdb.storage.graph.dictionary cimport Dictionary
from wgsdb.storage.graph.key_table cimport (
    Table, copy_entries, first_alike, has_room, place, place_all
)

import threading

import numpy as np

from wgsdb.storage.graph.dictionary import entry_bits
from wgsdb.storage.graph.packing import CELL, ENTRY, record_blocks, write_records

cdef enum:
    # Keys are hashed this many at a time, so that their cache misses overlap.
    GROUP = 64
    # Integers are looked up by value if at least one in so many is a key.
    SPARSEST = 8
    KEYS_PER_BUCKET = 1 << 16

MOST_RECENT_SLOTS = 1 << 24  # 128 MiB.


cdef struct Keys:
    const int64_t* ints  # The keys, or their offsets in `text`.
    const char* text


@cython.final
cdef class Interner:
    """Without a `scratch` its arrays are on the heap, and it cannot be saved."""

    cdef object scratch, zeros, in_order, cell_array, heap_array, recent_array, settled_array
    cdef uint64_t* cells
    cdef char* heap
    cdef Table recent, settled
    cdef bint is_indexed
    cdef object lock
    cdef uint64_t count, heap_size
    # For each integer below `direct_size`, its number plus 1, or 0.
    cdef object direct_array
    cdef uint32_t* direct
    cdef uint64_t direct_size
    # How many keys are integers of each bit length. Those in `direct` may count as the shortest.
    cdef uint64_t by_length[57]

    def __cinit__(self, scratch=None):
        self.scratch, self.lock = scratch, threading.Lock()
        self.zeros = np.zeros if scratch is None else scratch.zeros
        self.in_order = np.zeros if scratch is None else scratch.in_order
        self.cell_array, self.heap_array = np.zeros(0, np.uint64), np.zeros(0, np.uint8)

    def __len__(self):
        return self.count

    def copy_all(self, Dictionary stored):
        """Start from a stored dictionary, keeping its numbers."""
        self.reserve(len(stored), stored.heap.size)
        for block in record_blocks(stored.cells.reader, stored.cells.name, CELL):
            memcpy(self.cells + self.count, (<Vector>block).data, 8 * len(block))
            self.count += len(block)
        self.heap_size = stored.heap.size
        stored.heap.copy(0, self.heap_size, self.heap)

    def copy_some(self, Dictionary stored, Vector numbers):
        """Start from some keys of a stored dictionary, numbered in the order given."""
        cdef Vector heap = Vector(1), entry = Vector(1)
        cdef Reader reader = stored.cells.reader
        cdef Py_ssize_t i
        self.reserve(numbers.size, 0)
        with nogil:
            for i in range(numbers.size):
                tick(reader, 1)
                read_cell(stored.cells, &stored.cell_packing, u32s(numbers)[i], &self.cells[i])
            for i in range(numbers.size):
                if in_heap(self.cells[i]):
                    read_entry(stored.heap, self.cells[i], entry)
                    self.cells[i] = add_entry(heap, 0, entry.data, entry.size, HEAP_TEXT)
        self.count, self.heap_size = numbers.size, heap.size
        self.heap_array = np.frombuffer(heap, np.uint8)
        self.heap = heap.data

    def add_texts(self, offsets, data):
        """The numbers (uint32) of keys: the i-th is `data[offsets[i]:offsets[i + 1]]` (int64)."""
        return self.add_by_turns((offsets, data))

    def add_by_turns(self, *lists):
        """Likewise for one list or two of a length, each `(offsets, data)` or `(ints, None)`."""
        cdef Keys sources[2]
        cdef const char* text
        cdef Py_ssize_t i
        assert 0 < len(lists) <= 2
        size = 0
        for i, (ints, data) in enumerate(lists):
            sources[i] = Keys(<const int64_t*>address(ints, 8, len(ints)), NULL)
            count = len(ints) - (data is not None)
            if data is not None:
                text = <const char*>address(data, 1, ints[-1])
                sources[i].text = text if len(data) else <const char*>""
                size += ints[-1] - ints[0]
            elif count and max(-int(ints.min()), int(ints.max())) >> 55:
                size += 20 * count
        return self.add(count * len(lists), size, sources, len(lists) - 1)

    def find(self, key):
        """The number of `key`, or -1. Several threads may ask at once."""
        cdef Key encoded
        if not self.count or not object_key(key, &encoded):
            return -1
        self.index_keys()
        if self.is_direct(encoded.cell):
            return <int64_t>self.direct[encoded.cell >> 8] - 1
        return <int64_t><uint32_t>self.probe(&encoded)[0] - 1

    def key(self, uint64_t number):
        if number >= self.count:
            raise IndexError(number)
        cdef uint64_t cell = self.cells[number]
        return key_value(cell, self.entry_data(cell), self.entry_size(cell))

    def drop_tables(self):
        """Free the means of looking keys up. They are made again if they are needed."""
        self.recent_array = self.settled_array = self.direct_array = None
        self.recent = self.settled = Table(NULL, 0, 0)
        self.direct_size, self.is_indexed = 0, False

    def save(self, writer, str prefix, renumber=None, uint64_t room=0):
        """Store it as a new dictionary, with a table for `room` more keys.

        `renumber` (uint32) gives each key a new number.
        """
        self.drop_tables()
        cells = self.cell_array[:self.count]
        if renumber is not None:
            cells = self.zeros(self.count, np.uint64)
            cells[renumber] = self.cell_array[:self.count]
        write_records(writer, prefix + "/cells", CELL, lambda: [cells])
        cells = None
        writer.drop(prefix + "/heap")
        writer.append(prefix + "/heap", self.heap_array[:self.heap_size])
        table = self.whole_table(min(capacity_for(self.count + room), 2**32 - 1), renumber)
        write_records(writer, prefix + "/table", ENTRY, lambda: [table], entry_bits(len(table)))

    cdef object whole_table(self, uint64_t capacity, renumber):
        """A hash table of all the keys, filled one range of hashes after another."""
        cdef const uint32_t* numbers = NULL if renumber is None else <uint32_t*>address(renumber)
        cdef uint64_t i, size
        cdef uint64_t parts = min(self.count // KEYS_PER_BUCKET + 1, <uint64_t>MOST_BUCKETS)
        cdef Buckets buckets = Buckets(self.scratch, parts, 8)
        cdef uint32_t hash
        with nogil:
            for i in range(self.count):
                hash = self.hash_of(self.cells[i])
                (<uint64_t*>put(buckets, home_slot(hash, parts)))[0] = table_entry(
                    hash, i if numbers == NULL else numbers[i]
                )
        array = self.in_order(capacity, np.uint64)
        cdef Table table = Table(<uint64_t*>address(array), 0, capacity)
        cdef const uint64_t* entries
        for part in range(parts):
            for block in buckets.blocks(part):
                entries, size = <const uint64_t*>address(block), len(block) // 8
                with nogil:
                    place_all(&table, entries, size)
        return array

    cdef object add(self, Py_ssize_t count, Py_ssize_t size, const Keys* sources, int two):
        cdef Key keys[GROUP]
        cdef Py_ssize_t i, group, first = 0
        result = np.empty(count, np.uint32)
        cdef uint32_t* numbers = <uint32_t*>address(result)
        self.reserve(count, size + 4 * count if size else 0)
        self.index_keys()
        while first < count:
            self.widen_direct()
            self.make_room()
            with nogil:
                while first < count and has_room(&self.recent, GROUP):
                    group = min(<Py_ssize_t>GROUP, count - first)
                    for i in range(group):
                        read_key(&sources[(first + i) & two], (first + i) >> two, &keys[i])
                        if self.is_direct(keys[i].cell):
                            prefetch(&self.direct[keys[i].cell >> 8])
                        else:
                            self.prefetch_slots(keys[i].hash)
                    self.add_group(keys, group, numbers + first)
                    first += group
        return result

    cdef inline void add_group(
        self, const Key* keys, Py_ssize_t group, uint32_t* numbers
    ) noexcept nogil:
        """Each pass fetches what the next one reads: a key's cell, then its text."""
        cdef int i
        cdef uint32_t* number
        cdef uint64_t* entry
        for i in range(group):
            if not self.is_direct(keys[i].cell):
                numbers[i] = first_alike(&self.recent, keys[i].hash)
                if numbers[i] == NONE and self.settled.count:
                    numbers[i] = first_alike(&self.settled, keys[i].hash)
                prefetch(self.cells + numbers[i])
        for i in range(group):
            if not keys[i].cell and numbers[i] != NONE:
                prefetch(self.heap + (self.cells[numbers[i]] >> 8))
                prefetch(self.heap + (self.cells[numbers[i]] >> 8) + 36)  # memcmp reads ahead.
        for i in range(group):
            if self.is_direct(keys[i].cell):
                number = &self.direct[keys[i].cell >> 8]
                if not number[0]:
                    self.cells[self.count] = keys[i].cell
                    self.count += 1
                    self.by_length[0] += 1
                    number[0] = self.count
                numbers[i] = number[0] - 1
            else:
                entry = self.probe(&keys[i])
                if not entry[0]:
                    self.insert(&keys[i], entry)
                numbers[i] = <uint32_t>entry[0] - 1

    cdef inline bint is_direct(self, uint64_t cell) noexcept nogil:
        return cell & 0xFF == SMALL_INT and cell >> 8 < self.direct_size

    cdef inline void prefetch_slots(self, uint32_t hash) noexcept nogil:
        prefetch(&self.recent.entries[home_slot(hash, self.recent.capacity)])
        if self.settled.count:
            prefetch(&self.settled.entries[home_slot(hash, self.settled.capacity)])

    cdef int make_room(self) except -1:
        """For a group of keys."""
        if not has_room(&self.recent, GROUP) and self.recent.capacity < MOST_RECENT_SLOTS:
            size = min(3 * (self.recent.count + GROUP), MOST_RECENT_SLOTS)
            self.recent_array = self.rehash(&self.recent, size)
        if not has_room(&self.recent, GROUP):
            if not has_room(&self.settled, self.recent.count):
                size = 3 * (self.settled.count + self.recent.count)
                self.settled_array = self.rehash(&self.settled, size)
            copy_entries(&self.recent, &self.settled)
            memset(self.recent.entries, 0, 8 * self.recent.capacity)
            self.recent.count = 0
        return 0

    cdef inline void count_length(self, uint64_t cell) noexcept nogil:
        if cell & 0xFF == SMALL_INT:  # Rounding may add one, but only to a very large integer.
            self.by_length[min(ilogb(<double>(cell >> 8 | 1)) + 1, 56)] += 1

    cdef int widen_direct(self) except -1:
        """Cover the longest range of integers from 0 that holds enough keys."""
        cdef uint64_t i, below = 0, size = 0
        for i in range(57):
            below += self.by_length[i]
            if i and self.by_length[i] and (<uint64_t>1 << i) <= SPARSEST * below:
                size = <uint64_t>1 << i
        if size > self.direct_size:
            self.direct_array, self.direct_size = None, 0
            self.direct_array = self.zeros(size, np.uint32)
            self.direct, self.direct_size = <uint32_t*>address(self.direct_array), size
            with nogil:
                for i in range(self.count):
                    if self.is_direct(self.cells[i]):
                        self.direct[self.cells[i] >> 8] = i + 1
        return 0

    cdef inline uint32_t hash_of(self, uint64_t cell) noexcept nogil:
        cdef Key key
        stored_key(cell, self.entry_data(cell), self.entry_size(cell), &key)
        return key.hash

    cdef inline uint32_t entry_size(self, uint64_t cell) noexcept nogil:
        cdef uint32_t size = 0
        if in_heap(cell):
            memcpy(&size, self.heap + (cell >> 8), 4)
        return size

    cdef inline const char* entry_data(self, uint64_t cell) noexcept nogil:
        return self.heap + (cell >> 8) + 4 if in_heap(cell) else NULL

    cdef inline uint64_t* probe(self, const Key* key) noexcept nogil:
        """The entry of `key`, or the empty one among the recent where it belongs."""
        cdef uint64_t* entry = self.probe_in(&self.recent, key)
        if entry[0] or not self.settled.count:
            return entry
        cdef uint64_t* older = self.probe_in(&self.settled, key)
        return older if older[0] else entry

    cdef inline uint64_t* probe_in(self, const Table* table, const Key* key) noexcept nogil:
        cdef uint64_t cell, slot = home_slot(key.hash, table.capacity)
        while table.entries[slot]:
            if table.entries[slot] >> 32 == key.hash:
                cell = self.cells[<uint32_t>table.entries[slot] - 1]
                if is_key(key, cell, self.entry_data(cell), self.entry_size(cell)):
                    break
            slot = next_slot(slot, table.capacity)
        return &table.entries[slot]

    cdef inline void insert(self, const Key* key, uint64_t* entry) noexcept nogil:
        self.cells[self.count] = key.cell if key.cell else heap_cell(self.heap_size, HEAP_TEXT)
        if not key.cell:
            memcpy(self.heap + self.heap_size, &key.size, 4)
            memcpy(self.heap + self.heap_size + 4, key.text, key.size)
            self.heap_size += 4 + key.size
        entry[0] = table_entry(key.hash, self.count)
        self.count_length(key.cell)
        self.recent.count += 1
        self.count += 1

    cdef int reserve(self, uint64_t keys, uint64_t size) except -1:
        self.cell_array = self.grown(self.cell_array, self.count, keys)
        self.heap_array = self.grown(self.heap_array, self.heap_size, size)
        self.cells = <uint64_t*>address(self.cell_array)
        self.heap = <char*>address(self.heap_array)
        return 0

    cdef object grown(self, array, used, more):
        if used + more <= len(array):
            return array
        larger = self.in_order(max(used + more, len(array) * 3 // 2), array.dtype)
        larger[:used] = array[:used]
        return larger

    cdef object rehash(self, Table* table, uint64_t capacity):
        """Move a table to a new array, which the caller must keep."""
        zeros = self.zeros if table == &self.recent else self.in_order
        array = zeros(min(capacity, 2**32 - 1), np.uint64)
        cdef Table larger = Table(<uint64_t*>address(array), 0, len(array))
        copy_entries(table, &larger)
        table[0] = larger
        return array

    cdef int index_keys(self) except -1:
        """Make the tables, if there are none, with the keys that are there."""
        if not self.is_indexed:
            with self.lock:
                if not self.is_indexed:
                    self.fill_tables()
                    self.is_indexed = True
        return 0

    cdef int fill_tables(self) except -1:
        cdef uint64_t i
        self.drop_tables()
        memset(self.by_length, 0, sizeof(self.by_length))
        for i in range(self.count):
            self.count_length(self.cells[i])
        self.widen_direct()
        size = capacity_for(0 if self.direct_size else self.count)
        self.recent_array = self.rehash(&self.recent, min(size, MOST_RECENT_SLOTS))
        for i in range(self.count):
            if not self.is_direct(self.cells[i]):
                if not has_room(&self.recent, 1):
                    self.make_room()
                place(&self.recent, table_entry(self.hash_of(self.cells[i]), i))
        return 0


cdef inline uint64_t capacity_for(uint64_t count) noexcept:
    """A table that is two thirds full, where a look-up that succeeds probes two entries."""
    return count * 3 // 2 + 8


cdef inline void read_key(const Keys* keys, Py_ssize_t i, Key* key) noexcept nogil:
    if keys.text == NULL:
        int_key(keys.ints[i], key)
    else:
        text_key(keys.text + keys.ints[i], keys.ints[i + 1] - keys.ints[i], key)
