cimport cython
from libc.stdint cimport uint8_t, uint32_t

from wgsdb.storage.containers.vector cimport Vector, push_u32
from wgsdb.storage.graph.evaluator cimport Evaluator
from wgsdb.storage.graph.view cimport Graph


@cython.final
cdef class NodeSet:
    cdef Vector members, storage
    cdef uint8_t* bits


@cython.final
cdef class Selector:
    cdef readonly Graph graph
    cdef readonly Py_ssize_t estimate
    cdef Evaluator test
    cdef Vector excluded  # Ascending.
    cdef object source
    cdef NodeSet found
    cdef bint is_part

    cdef int accepts(self, uint32_t node) except -1 nogil
    cdef NodeSet select(self, Vector nodes)


cdef inline bint has_bit(const uint8_t* bits, uint32_t node) noexcept nogil:
    return bits[node >> 3] >> (node & 7) & 1


cdef inline int add_node(NodeSet nodes, uint32_t node) except -1 nogil:
    if not has_bit(nodes.bits, node):
        nodes.bits[node >> 3] |= 1 << (node & 7)
        push_u32(nodes.members, node)
    return 0
