cimport cython
from libc.stdint cimport uint32_t, uint64_t


@cython.final
cdef class Vector:
    cdef char* data
    cdef Py_ssize_t size
    cdef Py_ssize_t capacity
    cdef Py_ssize_t itemsize
    cdef int exports

    cdef int reserve(self, Py_ssize_t capacity) except -1 nogil
    cdef int resize(self, Py_ssize_t size) except -1 nogil
    cdef int extend(self, const void* items, Py_ssize_t count) except -1 nogil


cdef int out_of_memory() except -1 nogil
cdef void* address(object buffer, Py_ssize_t itemsize=*, Py_ssize_t count=*) except? NULL
cdef Vector u32_vector(object numbers)
cdef list u32_list(Vector vector)


cdef inline void* push(Vector vector) except NULL nogil:
    """Add an item, not yet set, and return its address. Earlier addresses may move."""
    if vector.size == vector.capacity:
        vector.reserve(vector.size + 1)
    vector.size += 1
    return vector.data + (vector.size - 1) * vector.itemsize


cdef inline int push_u32(Vector vector, uint32_t value) except -1 nogil:
    (<uint32_t*>push(vector))[0] = value
    return 0


cdef inline int push_u64(Vector vector, uint64_t value) except -1 nogil:
    (<uint64_t*>push(vector))[0] = value
    return 0


cdef inline uint32_t* u32s(Vector vector) noexcept nogil:
    return <uint32_t*>vector.data


cdef inline uint64_t* u64s(Vector vector) noexcept nogil:
    return <uint64_t*>vector.data


cdef inline double* doubles(Vector vector) noexcept nogil:
    return <double*>vector.data
