from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from wgsdb.storage.containers.intmap cimport mix
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Array
from wgsdb.storage.graph.packing cimport Packing, field_at, record_at

# A cell's low byte. Tags 1 to 8 are text of 0 to 7 bytes, held in the cell itself.
cdef enum:
    EMPTY = 0
    SHORT_TEXT = 1
    SMALL_INT = 9
    HEAP_TEXT = 10
    HEAP_PACKED = 11


cdef struct Key:
    # A dictionary key: a whole cell, or else (cell 0) text that needs the heap.
    uint64_t cell
    const char* text
    uint32_t size
    uint32_t hash
    char digits[24]


cdef bint parse_plain_int(const char* text, Py_ssize_t size, int64_t* value) noexcept nogil
cdef void text_key(const char* text, Py_ssize_t size, Key* key) noexcept nogil
cdef void long_int_key(int64_t value, Key* key) noexcept nogil
cdef bint object_key(object value, Key* key) except -1
cdef int read_entry(Array heap, uint64_t cell, Vector out) except -1 nogil
cdef int spell_cell(Array heap, uint64_t cell, Vector out) except -1 nogil
cdef uint64_t add_entry(
    Vector added, uint64_t heap_size, const char* data, uint32_t size, int tag
) except 0 nogil
cdef void stored_key(uint64_t cell, const char* entry, Py_ssize_t size, Key* key) noexcept nogil
cdef object cell_value(uint64_t cell, const char* entry, Py_ssize_t size)
cdef object key_value(uint64_t cell, const char* entry, Py_ssize_t size)


cdef inline bint in_heap(uint64_t cell) noexcept nogil:
    return (cell & 0xFF) >= HEAP_TEXT


cdef inline int read_cell(
    Array cells, const Packing* packing, uint64_t row, uint64_t* cell
) except -1 nogil:
    cell[0] = field_at(packing, 0, record_at(cells, packing, row))
    return 0


cdef inline uint64_t heap_cell(uint64_t offset, int tag) noexcept nogil:
    return offset << 8 | tag


cdef inline uint64_t short_text_cell(const char* text, Py_ssize_t size) noexcept nogil:
    cdef uint64_t cell = 0
    memcpy(&cell, text, size)
    return cell << 8 | (SHORT_TEXT + size)


cdef inline uint32_t cell_hash(uint64_t cell) noexcept nogil:
    return mix(cell) >> 32


cdef inline void int_key(int64_t value, Key* key) noexcept nogil:
    key.cell = <uint64_t>value << 8 | SMALL_INT
    if <int64_t>key.cell >> 8 == value:
        key.hash = cell_hash(key.cell)
    else:
        long_int_key(value, key)


cdef inline bint is_key(
    const Key* key, uint64_t cell, const char* entry, uint32_t size
) noexcept nogil:
    """Whether a stored cell, with these bytes in the heap if it has any, is `key`."""
    if key.cell:
        return cell == key.cell
    return in_heap(cell) and size == key.size and memcmp(entry, key.text, size) == 0


cdef inline uint64_t table_entry(uint32_t hash, uint64_t number) noexcept nogil:
    """An entry of a dictionary's hash table, in wide form. An empty one is 0."""
    return <uint64_t>hash << 32 | (number + 1)


cdef inline uint64_t next_slot(uint64_t slot, uint64_t capacity) noexcept nogil:
    return slot + 1 if slot + 1 < capacity else 0


cdef inline uint64_t home_slot(uint32_t hash, uint64_t capacity) noexcept nogil:
    """Where probing starts."""
    return hash * capacity >> 32
