from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.storage.file.pages cimport PAGE

# A home page starts with an entry for each of its nodes: a uint32 of the node's grade (8 bits)
# and its records' offset (12) and number (12), then a shortcut byte for each checkpoint.
# A record is a level, a weight, and a parent above its grade, in descending order of level.
cdef enum:
    FIELD = 0xFFF
    ELSEWHERE = 0xFFF  # In place of the number: the offset is a stub's.
    STUB = 12  # The first record's position in the overflow array (8 bytes), and the number (4).


cdef struct SpanLayout:
    uint32_t per_page, entry_bytes, rank_bytes, parent_bytes


cdef struct AddedRecord:
    # Its node is joined to `parent`, a priority, in every range that holds these two keys.
    int64_t low, high
    uint64_t parent


cdef struct Removal:
    # An edge that the index still holds: a key that it needs in range, and one of its ends.
    int64_t key
    uint64_t node


cdef inline uint32_t record_bytes(const SpanLayout* layout) noexcept nogil:
    return 2 * layout.rank_bytes + layout.parent_bytes


cdef inline uint64_t entry_offset(const SpanLayout* layout, uint32_t node) noexcept nogil:
    return <uint64_t>(node // layout.per_page) * PAGE + node % layout.per_page * layout.entry_bytes


cdef inline uint64_t overflow_offset(const SpanLayout* layout, uint64_t position) noexcept nogil:
    """No record straddles two pages."""
    cdef uint64_t per_page = PAGE // record_bytes(layout)
    return position // per_page * PAGE + position % per_page * record_bytes(layout)


cdef inline uint64_t load(const char* field, uint32_t size) noexcept nogil:
    """A field of 1 to 8 bytes. What is read past the end of a page is its checksum."""
    cdef uint64_t value
    memcpy(&value, field, 8)
    return value << (64 - 8 * size) >> (64 - 8 * size)


cdef inline void store(char* field, uint32_t size, uint64_t value) noexcept nogil:
    cdef uint32_t i
    for i in range(size):
        field[i] = <char>(value >> 8 * i)
