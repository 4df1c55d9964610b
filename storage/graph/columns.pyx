"""Typed columns: one fixed-width value per node number or edge id.

Integers and times take the narrowest of 1, 2, 4 and 8 bytes, whose least value means "none";
floats use NaN for that. Kinds are integers that a dictionary names. Text and mixed values are
cells. Rows past the end of the array have the column's default, so an unused column is free.
"""

cimport cython

from wgsdb.storage.file.pages cimport Reader
from wgsdb.storage.graph.cells cimport cell_value, read_entry

from wgsdb.storage.graph.column_types import CELL_TYPES
from wgsdb.storage.graph.values import from_microseconds


@cython.final
cdef class Column:
    def __cinit__(self, Reader reader, str name):
        info = reader.catalog.columns[name]
        self.name = name
        self.info = info
        self.values = reader.array(info.array)
        self.width = info.width
        self.floating = info.type == "float"
        self.is_time = info.type == "time"
        self.has_cells = info.type in CELL_TYPES
        if info.default is None:
            self.default = INT64_MIN
        else:
            self.default = float_key(info.default) if self.floating else info.default
        if self.has_cells:
            self.heap = reader.array(info.array + "/heap")
            self.entry = Vector(1)
        if info.type == "kind":
            self.names = Dictionary(reader, info.array + "/names")

    cpdef object value(self, uint64_t row):
        """The row's value, or None."""
        cdef int64_t key
        cdef uint64_t cell
        if self.has_cells:
            column_cell(self, row, &cell)
            read_entry(self.heap, cell, self.entry)
            return cell_value(cell, self.entry.data, self.entry.size)
        if not read_key(self, row, &key):
            return None
        if self.floating:
            return key_float(key)
        if self.names is not None:
            return str(self.names.key(key))
        return from_microseconds(key) if self.is_time else key

    def key(self, uint64_t row):
        """The row's order-preserving integer, or None."""
        cdef int64_t key
        return key if read_key(self, row, &key) else None

    def keys(self, uint64_t start, uint64_t stop):
        """Those integers for a range of rows, as int64; the least int64 where there is none."""
        cdef Vector keys = Vector(8, stop - start)
        cdef uint64_t row
        with nogil:
            for row in range(start, stop):
                read_key(self, row, <int64_t*>keys.data + (row - start))
        return keys
