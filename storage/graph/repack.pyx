"""Copying lists and cells to another file without the waste that changes left among them.

Cost: one pass, a block at a time.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.vector cimport Vector, push
from wgsdb.storage.file.pages cimport Array, Reader, at
from wgsdb.storage.graph.cells cimport in_heap, read_entry
from wgsdb.storage.graph.ragged cimport Ragged

from wgsdb.storage.graph.ragged import append_lists

cdef enum:
    BLOCK_BYTES = 1 << 22


def copy_lists(Reader reader, writer, str prefix, uint64_t itemsize):
    cdef Ragged lists = Ragged(reader, prefix, itemsize)
    cdef uint64_t index = 0, count = len(lists)
    cdef Py_ssize_t before
    cdef Vector lengths, items
    while index < count:
        lengths, items = Vector(8), Vector(itemsize)
        with nogil:
            while index < count and 8 * lengths.size + items.size * itemsize < BLOCK_BYTES:
                before = items.size
                lists.read_into(index, items)
                (<int64_t*>push(lengths))[0] = items.size - before
                index += 1
        append_lists(writer, prefix, itemsize, lengths, items, False)


def copy_cells(Reader reader, writer, str name):
    """Copy the cells of the array `name`, and only the part of its heap that they use."""
    cdef Array cells = reader.array(name), heap = reader.array(name + "/heap")
    cdef uint64_t cell, heap_size = 0, offset = 0
    cdef uint32_t size
    cdef Vector new_cells, new_heap, entry = Vector(1)
    while offset < cells.size:
        new_cells, new_heap = Vector(8), Vector(1)
        with nogil:
            while offset < cells.size and 8 * new_cells.size + new_heap.size < BLOCK_BYTES:
                cell = (<const uint64_t*>at(cells, offset))[0]
                if in_heap(cell):
                    read_entry(heap, cell, entry)
                    cell, size = (heap_size + new_heap.size) << 8 | cell & 0xFF, entry.size
                    new_heap.extend(&size, 4)
                    new_heap.extend(entry.data, size)
                new_cells.extend(&cell, 1)
                offset += 8
        heap_size += new_heap.size
        writer.append(name, new_cells)
        writer.append(name + "/heap", new_heap)
