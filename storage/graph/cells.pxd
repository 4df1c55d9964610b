from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.storage.containers.intmap cimport mix
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Array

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
cdef object cell_value(uint64_t cell, const char* entry, Py_ssize_t size)
cdef object key_value(uint64_t cell, const char* entry, Py_ssize_t size)


cdef inline bint in_heap(uint64_t cell) noexcept nogil:
    return (cell & 0xFF) >= HEAP_TEXT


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


cdef inline uint64_t home_slot(uint32_t hash, uint64_t capacity) noexcept nogil:
    """Where probing starts in a table of `hash << 32 | number + 1` entries."""
    return hash * capacity >> 32
