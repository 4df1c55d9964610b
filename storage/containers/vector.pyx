"""The one growable array of the kernels: items of any fixed size, usable without the GIL."""

cimport cython
from cpython.buffer cimport (
    PyBUF_C_CONTIGUOUS, PyBuffer_FillInfo, PyBuffer_Release, PyObject_GetBuffer
)
from cpython.mem cimport PyMem_RawFree, PyMem_RawRealloc
from libc.string cimport memcpy, memset


@cython.final
cdef class Vector:
    """Exposes its bytes as a buffer, and cannot grow while they are exposed."""

    def __cinit__(self, Py_ssize_t itemsize, Py_ssize_t size=0):
        self.itemsize = itemsize
        self.resize(size)

    def __dealloc__(self):
        PyMem_RawFree(self.data)

    def __len__(self):
        return self.size

    def __getbuffer__(self, Py_buffer* view, int flags):
        self.reserve(1)
        PyBuffer_FillInfo(view, self, self.data, self.size * self.itemsize, 0, flags)
        self.exports += 1

    def __releasebuffer__(self, Py_buffer* view):
        self.exports -= 1

    cdef int reserve(self, Py_ssize_t capacity) except -1 nogil:
        if capacity <= self.capacity:
            return 0
        if self.exports:
            raise BufferError("a vector cannot grow while its bytes are in use")
        capacity = max(capacity, 2 * self.capacity, 16)
        cdef char* data = <char*>PyMem_RawRealloc(self.data, capacity * self.itemsize)
        if data == NULL:
            out_of_memory()
        self.data = data
        self.capacity = capacity
        return 0

    cdef int resize(self, Py_ssize_t size) except -1 nogil:
        """Set the size. New items are zero."""
        if size > self.size:
            self.reserve(size)
            memset(self.data + self.size * self.itemsize, 0, (size - self.size) * self.itemsize)
        self.size = size
        return 0

    cdef int extend(self, const void* items, Py_ssize_t count) except -1 nogil:
        if count:
            self.reserve(self.size + count)
            memcpy(self.data + self.size * self.itemsize, items, count * self.itemsize)
            self.size += count
        return 0


cdef int out_of_memory() except -1 nogil:
    with gil:
        raise MemoryError


cdef void* address(object buffer, Py_ssize_t itemsize=0, Py_ssize_t count=0) except? NULL:
    """Where a contiguous buffer's bytes lie, for as long as the caller keeps it alive.

    It must hold at least `count` items of `itemsize`, either as such or as plain bytes.
    """
    cdef Py_buffer view
    PyObject_GetBuffer(buffer, &view, PyBUF_C_CONTIGUOUS)
    cdef void* data = view.buf
    cdef Py_ssize_t size = view.len, own_itemsize = view.itemsize
    PyBuffer_Release(&view)
    if isinstance(buffer, Vector):
        own_itemsize = (<Vector>buffer).itemsize
    if itemsize and (own_itemsize not in (1, itemsize) or size // itemsize < count):
        raise ValueError(
            f"expected {count} items of {itemsize} bytes, "
            f"got {size // own_itemsize} of {own_itemsize}"
        )
    return data


cdef Vector u32_vector(object numbers):
    cdef Vector vector = Vector(sizeof(uint32_t))
    for number in numbers:
        push_u32(vector, number)
    return vector


cdef list u32_list(Vector vector):
    return [u32s(vector)[i] for i in range(vector.size)]
