cimport cython
from libc.stdint cimport uint32_t, uint64_t

cdef extern from *:
    """
    #define WGS_NONE 0xFFFFFFFFu
    #if defined(__GNUC__)
    /* The empty asm stops GCC from dropping a function that does nothing but prefetch. */
    #define WGS_PREFETCH(address) do { __builtin_prefetch(address); __asm__(""); } while (0)
    #define wgs_lowest_bit(bits) __builtin_ctzll(bits)
    #else
    #define WGS_PREFETCH(address) ((void)0)
    static int wgs_lowest_bit(unsigned long long bits) {
        int i = 0;
        while (!(bits >> i & 1)) i++;
        return i;
    }
    #endif
    """
    # No node, no edge, no value.
    const uint32_t NONE "WGS_NONE"
    void prefetch "WGS_PREFETCH"(const void* address) noexcept nogil
    int lowest_bit "wgs_lowest_bit"(uint64_t bits) noexcept nogil


cdef struct MapSlot:
    uint64_t key
    uint32_t value
    uint32_t used


@cython.final
cdef class IntMap:
    cdef MapSlot* slots
    cdef uint64_t mask
    cdef Py_ssize_t size

    cdef int grow(self) except -1 nogil
    cdef void clear(self) noexcept nogil


cdef inline uint64_t mix(uint64_t x) noexcept nogil:
    """The SplitMix64 finaliser. Part of the file format: dictionaries hash with it."""
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL
    x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL
    return x ^ (x >> 31)


cdef inline MapSlot* map_probe(IntMap table, uint64_t key) noexcept nogil:
    cdef uint64_t i = mix(key) & table.mask
    while table.slots[i].used and table.slots[i].key != key:
        i = (i + 1) & table.mask
    return &table.slots[i]


cdef inline uint32_t map_get(IntMap table, uint64_t key) noexcept nogil:
    """The value of `key`, or NONE."""
    cdef MapSlot* slot = map_probe(table, key)
    return slot.value if slot.used else NONE


cdef inline uint32_t* map_entry(IntMap table, uint64_t key) except NULL nogil:
    """The address of `key`'s value, which starts as NONE. Valid until the next insertion."""
    if 2 * <uint64_t>table.size > table.mask:
        table.grow()
    cdef MapSlot* slot = map_probe(table, key)
    if not slot.used:
        slot[0] = MapSlot(key, NONE, 1)
        table.size += 1
    return &slot.value
