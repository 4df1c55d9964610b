from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Array, at

cdef enum:
    MOST_FIELDS = 3
    # Records are read and written a word at a time, so a buffer of them needs this much to spare.
    # In a stored page, the checksum serves.
    SLACK = 16


cdef struct BitField:
    uint64_t mask, wide_mask
    # Its first bit: in the word at `offset` of a stored record, after the weight, and in wide form.
    uint8_t offset, shift, start, wide_start
    bint optional


cdef struct Packing:
    uint32_t size, wide_size
    # 0 if the records have no weight, and 64 if it is a float.
    uint32_t weight_bits
    uint64_t weight_mask
    BitField fields[MOST_FIELDS]
    bint is_wide


cdef Packing packing_of(catalog, str name, shape) except *
cdef void pack(const Packing* packing, const char* wide, size_t count, char* out) noexcept nogil
cdef int unpack(
    const Packing* packing, const char* stored, size_t count, Vector out
) except -1 nogil
cdef bint fits(const Packing* packing, const char* wide, size_t count) noexcept nogil


cdef inline uint64_t load_word(const char* address) noexcept nogil:
    cdef uint64_t word
    memcpy(&word, address, 8)
    return word


cdef inline uint64_t field_at(const Packing* packing, int index, const char* record) noexcept nogil:
    """A field's bits as they are stored."""
    cdef const BitField* field = &packing.fields[index]
    return load_word(record + field.offset) >> field.shift & field.mask


cdef inline double weight_at(const Packing* packing, const char* record) noexcept nogil:
    cdef uint64_t code = load_word(record) & packing.weight_mask
    cdef double weight
    if packing.weight_bits == 64:
        memcpy(&weight, &code, 8)
        return weight
    return INFINITY if code == packing.weight_mask else <double><int64_t>code


cdef inline uint64_t word_at(const Packing* packing, const char* record) noexcept nogil:
    """A record in wide form, but for its weight."""
    cdef uint64_t value, word = 0
    cdef int i
    for i in range(MOST_FIELDS):
        value = field_at(packing, i, record)
        if packing.fields[i].optional and value == packing.fields[i].mask:
            value = packing.fields[i].wide_mask
        word |= value << packing.fields[i].wide_start
    return word


cdef inline const char* record_at(
    Array array, const Packing* packing, uint64_t index
) except NULL nogil:
    return at(array, index * packing.size)


cdef inline void pack_record(
    const Packing* packing, double weight, uint64_t wide, char* out
) noexcept nogil:
    """Store a record that fits. This overwrites up to SLACK bytes."""
    cdef uint64_t code, word = 0
    cdef int i
    for i in range(MOST_FIELDS):
        code = wide >> packing.fields[i].wide_start & packing.fields[i].mask
        word |= code << packing.fields[i].start
    if packing.weight_bits == 0:
        code, word = word, 0
    elif packing.weight_bits == 64:
        memcpy(&code, &weight, 8)
    else:
        code = packing.weight_mask if weight == INFINITY else <uint64_t><int64_t>weight
        code |= word << packing.weight_bits
        word >>= 64 - packing.weight_bits
    memcpy(out, &code, 8)
    memcpy(out + 8, &word, 8)
