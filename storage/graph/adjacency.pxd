from libc.stdint cimport uint32_t, uint64_t

from wgsdb.storage.graph.packing cimport Packing, field_at, weight_at, word_at


cdef struct Arc:
    # The wide form of an arc, and of an entry of a hub label.
    double weight  # Infinite if the edge has none, so that it sorts last.
    uint32_t node
    uint32_t edge


cdef inline double arc_weight(const Packing* packing, const char* arc) noexcept nogil:
    return weight_at(packing, arc)


cdef inline uint32_t arc_node(const Packing* packing, const char* arc) noexcept nogil:
    return field_at(packing, 0, arc)


cdef inline uint32_t arc_edge(const Packing* packing, const char* arc) noexcept nogil:
    """The edge of an arc that has one; `unpack_arc` knows NONE too."""
    return field_at(packing, 1, arc)


cdef inline void unpack_arc(const Packing* packing, const char* arc, Arc* out) noexcept nogil:
    cdef uint64_t word = word_at(packing, arc)
    out[0] = Arc(weight_at(packing, arc), <uint32_t>word, word >> 32)
