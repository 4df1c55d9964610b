# A dictionary's hash table in memory, laid out as it is stored: linear probing, wide entries.

from libc.stdint cimport uint32_t, uint64_t

from wgsdb.storage.containers.intmap cimport prefetch
from wgsdb.storage.graph.cells cimport home_slot, next_slot


cdef struct Table:
    uint64_t* entries
    uint64_t count, capacity


cdef inline bint has_room(const Table* table, uint64_t more) noexcept nogil:
    return 4 * (table.count + more) <= 3 * table.capacity


cdef inline uint32_t first_alike(const Table* table, uint32_t hash) noexcept nogil:
    """The number of the first key with this hash, or NONE."""
    cdef uint64_t slot = home_slot(hash, table.capacity)
    while table.entries[slot] and table.entries[slot] >> 32 != hash:
        slot = next_slot(slot, table.capacity)
    return <uint32_t>table.entries[slot] - 1


cdef inline void place(Table* table, uint64_t entry) noexcept nogil:
    cdef uint64_t slot = home_slot(entry >> 32, table.capacity)
    while table.entries[slot]:
        slot = next_slot(slot, table.capacity)
    table.entries[slot] = entry
    table.count += 1


cdef inline void place_all(Table* table, const uint64_t* entries, uint64_t count) noexcept nogil:
    cdef Table own = table[0]  # A copy that no store can change stays in registers.
    cdef uint64_t i
    for i in range(count):
        prefetch(&own.entries[home_slot(entries[min(i + 16, count - 1)] >> 32, own.capacity)])
        if entries[i]:
            place(&own, entries[i])
    table.count = own.count


cdef inline void copy_entries(const Table* source, Table* target) noexcept:
    """Slots ascend with the hash, so both tables are passed through in order."""
    with nogil:
        place_all(target, source.entries, source.capacity)
