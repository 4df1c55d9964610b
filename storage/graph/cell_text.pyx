"""Many cells as text at once: ids, kinds or a text column, laid out as Arrow holds strings.

Cost: a page request for each cell, and another for each that is long.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.vector cimport Vector, address
from wgsdb.storage.file.pages cimport Array, Reader, tick
from wgsdb.storage.graph.cells cimport EMPTY, read_cell, spell_cell
from wgsdb.storage.graph.packing cimport Packing, packing_of

from wgsdb.storage.graph.packing import CELL


def spell_cells(Reader reader, Array cells, Array heap, numbers):
    """The int64 offsets, the bytes, and a byte that says whether it has a value, for each of the
    uint32 `numbers`. A cell past the end of the array has none."""
    cdef Py_ssize_t i, count = len(numbers)
    cdef const uint32_t* rows = <const uint32_t*>address(numbers)
    cdef Vector offsets = Vector(8, count + 1), given = Vector(1, count)
    cdef Vector text = Vector(1), entry = Vector(1)
    cdef Packing packing = packing_of(reader.catalog, cells.name, CELL)
    cdef uint64_t cell, stored = cells.size // packing.size
    with nogil:
        for i in range(count):
            tick(reader, 1)
            cell = EMPTY
            if rows[i] < stored:
                read_cell(cells, &packing, rows[i], &cell)
            given.data[i] = spell_cell(heap, cell, entry) != EMPTY
            text.extend(entry.data, entry.size)
            (<int64_t*>offsets.data)[i + 1] = text.size
    return offsets, text, given
