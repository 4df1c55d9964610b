"""Finding a column's bounds anew, so that a value that was removed no longer counts.

Cost: one pass over the column, which ends early if its costly bounds turn out to be tight.
"""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint64_t

from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.containers.sorting cimport float_key, key_float
from wgsdb.storage.file.pages cimport Reader, tick
from wgsdb.storage.graph.columns cimport Column, read_key
from wgsdb.storage.graph.tables cimport Ends, Tables, read_ends, tables_of

from wgsdb.storage.graph.column_types import costly_bounds, stretch_bounds


def tighten_bounds(Reader reader, str name, info, ignored=(), bint thorough=False):
    """Set the bounds in `info` to those of the values that `reader` sees, but for `ignored` rows.

    Unless `thorough`, they stay as they are if some rows still reach the costly ones.
    """
    cdef Column column = Column(reader, name)
    cdef Tables tables = tables_of(reader)
    cdef bint of_nodes = name.startswith("node.")
    cdef uint64_t row, rows = tables.node_rows if of_nodes else tables.edge_rows
    cdef int64_t key, low = INT64_MAX, high = INT64_MIN, far_low = INT64_MAX, far_high = INT64_MIN
    cdef int64_t infinity = float_key(INFINITY) if column.floating else INT64_MIN
    cdef IntMap skipped = IntMap()
    cdef Ends ends
    for row in ignored:
        map_entry(skipped, row)[0] = True
    if thorough or info.type != column.info.type:
        far_low = INT64_MIN
    else:
        for bound in costly_bounds(info):
            key = float_key(bound) if column.floating else bound
            far_low, far_high = (key, far_high) if bound < 0 else (far_low, key)
    with nogil:
        for row in range(rows):
            tick(reader, 1)
            if not read_key(column, row, &key) or low <= key <= high or key == infinity:
                continue
            # A removed node has no values but defaults, and has those again if it comes back.
            if map_get(skipped, row) == NONE and (of_nodes or read_ends(tables, row, &ends)):
                low, high = min(low, key), max(high, key)
                if low <= far_low and high >= far_high:
                    break
    if low <= high and low <= far_low and high >= far_high:
        return
    # Other threads may be reading `info`, and its bounds must hold at every moment.
    found = type(info)(info.array, info.type)
    for key in [low, high] if low <= high else []:
        value = key_float(key) if column.floating else key
        stretch_bounds(found, float(value) if info.type == "float" else value)
    info.low, info.high = found.low, found.high


def verify_bounds(Reader reader, str name):
    """Tighten, in memory, the costly bounds that release 0.1.0 may have left too wide."""
    tighten_bounds(reader, name, reader.catalog.columns[name])
    return True
