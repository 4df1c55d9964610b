"""Turning many strings into cells at once."""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.vector cimport Vector, address
from wgsdb.storage.graph.cells cimport HEAP_PACKED, HEAP_TEXT, add_entry, short_text_cell

import numpy as np


def encode_cells(offset_array, data, uint64_t heap_size, bint packed):
    """The cells of UTF-8 or `packed` strings, and the bytes to add to a heap of that size."""
    cdef const int64_t* offsets = <const int64_t*>address(offset_array)
    cdef const char* text = <const char*>address(data)
    cdef Py_ssize_t i, count = len(offset_array) - 1
    cdef uint32_t size
    cdef int tag = HEAP_PACKED if packed else HEAP_TEXT
    cdef Vector heap = Vector(1)
    cell_array = np.zeros(count, np.uint64)
    cdef uint64_t* cells = <uint64_t*>address(cell_array)
    with nogil:
        for i in range(count):
            size = offsets[i + 1] - offsets[i]
            if size < 8 and not packed:
                cells[i] = short_text_cell(text + offsets[i], size)
            elif size:
                cells[i] = add_entry(heap, heap_size, text + offsets[i], size, tag)
    return cell_array, heap
