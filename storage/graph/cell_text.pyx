"""Many cells as text at once: ids, kinds or a text column, laid out as Arrow holds strings.

Cost: a page request for each cell, and another for each that is long.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdio cimport snprintf

from wgsdb.storage.containers.vector cimport Vector, address
from wgsdb.storage.file.pages cimport Array, Reader, at, tick
from wgsdb.storage.graph.cells cimport EMPTY, SHORT_TEXT, SMALL_INT, read_entry


def spell_cells(Reader reader, Array cells, Array heap, numbers):
    """The int64 offsets, the bytes, and a byte that says whether it has a value, for each of the
    uint32 `numbers`. A cell past the end of the array has none."""
    cdef Py_ssize_t i, count = len(numbers)
    cdef const uint32_t* rows = <const uint32_t*>address(numbers)
    cdef Vector offsets = Vector(8, count + 1), given = Vector(1, count)
    cdef Vector text = Vector(1), entry = Vector(1)
    cdef uint64_t cell, offset
    cdef char digits[24]
    with nogil:
        for i in range(count):
            tick(reader, 1)
            offset = 8 * <uint64_t>rows[i]
            cell = (<const uint64_t*>at(cells, offset))[0] if offset < cells.size else 0
            given.data[i] = cell & 0xFF != EMPTY
            if cell & 0xFF == SMALL_INT:
                text.extend(digits, snprintf(digits, sizeof(digits), "%lld", <long long>cell >> 8))
            elif cell & 0xFF > SMALL_INT:
                read_entry(heap, cell, entry)
                text.extend(entry.data, entry.size)
            elif given.data[i]:
                text.extend(<const char*>&cell + 1, (cell & 0xFF) - SHORT_TEXT)
            (<int64_t*>offsets.data)[i + 1] = text.size
    return offsets, text, given
