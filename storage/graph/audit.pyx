"""Checking that the stored graph keeps every promise of the format.

Cost: linear in the file, in constant memory.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, NAN
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.sorting cimport float_key
from wgsdb.storage.file.pages cimport PAGE, Array, Reader, at, tick
from wgsdb.storage.graph.adjacency cimport Arc, unpack_arc
from wgsdb.storage.graph.cells cimport HEAP_PACKED, Key, read_entry, stored_key
from wgsdb.storage.graph.columns cimport Column, column_cell, read_key, read_number
from wgsdb.storage.graph.dictionary cimport Dictionary
from wgsdb.storage.graph.packing cimport Packing, field_at, record_at
from wgsdb.storage.graph.ragged cimport Ragged, Run, next_run, open_list
from wgsdb.storage.graph.tables cimport Ends, Tables, node_exists, read_ends, tables_of

from wgsdb.storage.file.catalog import NODE_KIND, WEIGHT
from wgsdb.storage.graph.adjacency import INCOMING, OUTGOING
from wgsdb.storage.graph.packing import ARC
from wgsdb.storage.graph.tables import NODES_BY_KIND


def check_pages(Reader reader, progress):
    """Verify the checksum of every page of every array."""
    cdef Array array
    cdef uint64_t page, done = 0
    arrays = reader.catalog.arrays
    total = sum([size for _, size in arrays.values()])
    for name in arrays:
        array = reader.array(name)
        if not 0 < array.id < reader.catalog.next_array:
            array.damaged("the catalog gives it an id that was never used")
        for page in range((array.size + PAGE - 1) // PAGE):
            at(array, page * PAGE)
            if page % 1024 == 0:
                PyErr_CheckSignals()
                progress("verifying pages", done + page * PAGE, total)
        done += array.size


def check_graph(Reader reader):
    """Verify ids, ends, columns, adjacency and the lists of kinds against one another."""
    cdef Tables tables = tables_of(reader)
    catalog = reader.catalog
    check_dictionary(tables.ids)
    check_nodes(tables, catalog.nodes)
    cdef uint64_t edges = catalog.edges, loops = check_edges(tables, edges)
    for name in catalog.columns:
        check_column(tables, Column(reader, name), name.startswith("node."))
    cdef Column weights = Column(reader, WEIGHT)
    cdef Ragged outgoing = Ragged(reader, OUTGOING, ARC)
    cdef Ragged incoming = Ragged(reader, INCOMING, ARC)
    if catalog.directed:
        check_arcs(tables, outgoing, weights, True, False, edges)
        check_arcs(tables, incoming, weights, False, True, edges)
    else:
        check_arcs(tables, outgoing, weights, True, True, 2 * edges - loops)
    if NODE_KIND in catalog.columns:
        check_kinds(tables, Column(reader, NODE_KIND), Ragged(reader, NODES_BY_KIND, 4))


def check_dictionary(Dictionary keys not None):
    """Every key is found under its own number, and the table holds nothing else."""
    cdef uint64_t number, cell, slot, used = 0, count = len(keys)
    cdef Key key
    cdef const Packing* packing = &keys.entry_packing
    # A look-up overwrites its dictionary's entry, which the key that is sought points into.
    cdef Dictionary other = Dictionary(keys.cells.reader, keys.cells.name.rpartition("/")[0])
    with nogil:
        for number in range(count):
            tick(keys.cells.reader, 4)
            keys.load(number, &cell)
            stored_key(cell, keys.entry.data, keys.entry.size, &key)
            if other.probe(&key) != <int64_t>number:
                keys.table.damaged("a key is not found under its number")
        for slot in range(keys.capacity):
            tick(keys.cells.reader, 1)
            used += field_at(packing, 0, record_at(keys.table, packing, slot)) != 0
        if used != count:
            keys.table.damaged("the entries do not match the keys")


cdef int check_nodes(Tables tables, uint64_t expected) except -1 nogil:
    cdef uint64_t node, count = 0
    for node in range(tables.node_rows):
        tick(tables.reader, 1)
        count += node_exists(tables, node)
    if count != expected or tables.ids.count != tables.node_rows:
        tables.ids.cells.damaged("the nodes are not as many as the catalog says")
    return 0


cdef int64_t check_edges(Tables tables, uint64_t expected) except -1:
    """Returns the number of loops."""
    cdef uint64_t edge, count = 0, loops = 0, rows = tables.edge_rows
    cdef Ends ends
    with nogil:
        for edge in range(rows):
            tick(tables.reader, 1)
            if read_ends(tables, edge, &ends):
                count += 1
                loops += ends.source == ends.target
                if not (node_exists(tables, ends.source) and node_exists(tables, ends.target)):
                    tables.edges.damaged("an edge ends at a removed node")
    if count != expected or tables.edges.size != tables.ends_packing.size * rows:
        tables.edges.damaged("the edges are not as many as the catalog says")
    return loops


cdef int check_column(Tables tables, Column column, bint of_nodes) except -1:
    cdef uint64_t row, rows = tables.node_rows if of_nodes else tables.edge_rows
    cdef int64_t key = 0, low = INT64_MAX, high = INT64_MIN
    cdef bint exists, given, gaps = column.info.gaps
    cdef Ends ends
    if column.values.size % column.width or column.values.size > rows * column.width:
        column.values.damaged("the size does not match the rows")
    if column.names is not None:
        check_dictionary(column.names)
        low, high = 0, len(column.names) - 1
    elif column.info.low is not None:
        low = float_key(column.info.low) if column.floating else column.info.low
        high = float_key(column.info.high) if column.floating else column.info.high
    with nogil:
        for row in range(rows):
            tick(tables.reader, 1)
            exists = node_exists(tables, row) if of_nodes else read_ends(tables, row, &ends)
            given = has_cell(column, row) if column.has_cells else read_key(column, row, &key)
            if exists and not (given or gaps):
                column.values.damaged("a row has no value, though all should")
            if of_nodes and given and not exists and column.default == INT64_MIN:
                column.values.damaged("a removed node has a value")
            if not (exists and given) or column.has_cells:
                continue
            if column.floating:
                if key == float_key(INFINITY):
                    continue
                key = max(key, float_key(-DBL_MAX))
            if not low <= key <= high:
                column.values.damaged("a value lies outside the column's bounds")
    return 0


cdef int has_cell(Column column, uint64_t row) except -1 nogil:
    cdef uint64_t cell
    column_cell(column, row, &cell)
    if cell & 0xFF > HEAP_PACKED:
        column.values.damaged("a cell has an unknown tag")
    read_entry(column.heap, cell, column.entry)
    return cell != 0


cdef int check_arcs(
    Tables tables, Ragged lists, Column weights, bint forward, bint backward, uint64_t expected
) except -1:
    """Arcs that are all true, all different and as many as expected are exactly the right ones."""
    cdef uint64_t node, count = 0
    cdef Arc arc, last
    cdef Run run
    with nogil:
        for node in range(lists.count):
            tick(tables.reader, 1)
            count += open_list(lists, node, &run)
            last = Arc(NAN, 0, 0)
            while run.at != run.stop or next_run(lists, &run):
                tick(tables.reader, 1)
                unpack_arc(run.packing, run.at, &arc)
                run.at += run.packing.size
                if not is_true_arc(tables, weights, node, &arc, forward, backward):
                    lists.items.damaged("an arc does not match its edge")
                if arc.weight < last.weight or arc.weight == last.weight and arc.edge <= last.edge:
                    lists.items.damaged("a node's arcs are out of order")
                last = arc
    if count != expected:
        lists.items.damaged("an edge has no arc")
    return 0


cdef inline int is_true_arc(
    Tables tables, Column weights, uint32_t owner, const Arc* arc, bint forward, bint backward
) except -1 nogil:
    cdef Ends ends
    cdef double weight
    if not read_ends(tables, arc.edge, &ends):
        return 0
    read_number(weights, arc.edge, &weight)
    return arc.weight == weight and (
        (forward and ends.source == owner and ends.target == arc.node)
        or (backward and ends.target == owner and ends.source == arc.node)
    )


cdef int check_kinds(Tables tables, Column kinds, Ragged lists) except -1:
    cdef uint64_t kind, row
    cdef int64_t key, node, last, unlisted = 0
    cdef Run run
    with nogil:
        for row in range(tables.node_rows):
            tick(tables.reader, 1)
            unlisted += read_key(kinds, row, &key)
        for kind in range(lists.count):
            unlisted -= open_list(lists, kind, &run)
            last = -1
            while run.at != run.stop or next_run(lists, &run):
                tick(tables.reader, 1)
                node = (<const uint32_t*>run.at)[0]
                run.at += 4
                if node <= last or not read_key(kinds, node, &key) or key != <int64_t>kind:
                    lists.items.damaged("a node is listed in the wrong place")
                last = node
    if unlisted:
        lists.items.damaged("a node is not listed under its kind")
    return 0
