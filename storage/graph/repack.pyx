"""Moving cells to a new heap, which leaves behind the entries that no cell uses any more.

Cost: one pass, a block at a time.
"""

from libc.stdint cimport uint64_t

from wgsdb.storage.containers.vector cimport Vector, address
from wgsdb.storage.file.pages cimport Array
from wgsdb.storage.graph.cells cimport add_entry, in_heap, read_entry

cdef enum:
    BLOCK_BYTES = 1 << 22
    # A bit of the tag that no stored cell has.
    MARK = 0x80


def mark_entries(cell_buffer):
    """Mark the cells that point into a heap, so that they can lie among those of another."""
    cdef uint64_t* cells = <uint64_t*>address(cell_buffer)
    cdef Py_ssize_t i
    for i in range(<Py_ssize_t>memoryview(cell_buffer).nbytes // 8):
        if in_heap(cells[i]):
            cells[i] |= MARK


def move_entries(cell_buffer, Array old, writer, str heap):
    """Add the marked cells' entries in `old` to the array `heap`, and point the cells there."""
    cdef uint64_t* cells = <uint64_t*>address(cell_buffer)
    cdef Py_ssize_t i = 0, count = memoryview(cell_buffer).nbytes // 8
    cdef Vector added, entry = Vector(1)
    cdef uint64_t size
    while i < count:
        added, size = Vector(1), writer.catalog.size(heap)
        with nogil:
            while i < count and added.size < BLOCK_BYTES:
                if cells[i] & MARK:
                    read_entry(old, cells[i], entry)
                    cells[i] = add_entry(added, size, entry.data, entry.size, cells[i] & (MARK - 1))
                i += 1
        writer.append(heap, added)
