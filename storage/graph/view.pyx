"""A filtered, costed view of the stored graph, and the one cursor over a node's arcs.

Arcs are sorted by weight within a node, so a range on the weight reads only its slice.
Every other filter, and every other cost, is one column look-up per arc.

Cost: O(log degree) to open a cursor, O(1) per arc, no allocation.
Invariant: a cursor borrows its page, and is valid until the reader closes.
"""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

from wgsdb.storage.file.pages cimport at
from wgsdb.storage.containers.sorting cimport key_float
from wgsdb.storage.graph.tables cimport read_ends, tables_of

from wgsdb.storage.file.catalog import COST, EDGE_KIND, WEIGHT
from wgsdb.storage.errors import QueryError
from wgsdb.storage.graph.filters import EVERYTHING

OUTGOING, INCOMING = "adjacency/out", "adjacency/in"
# Floats hold every integer of smaller magnitude than this.
cdef int64_t EXACT = 1LL << 53


@cython.final
cdef class Graph:
    """The edges that pass `filter`. An arc from u to v costs

        edge_share * (its value in `weight`) + node_share * (cost of u + cost of v) / 2.

    Edges with no value in `weight` are left out. With `weight=None` edges cost nothing.
    """

    def __cinit__(
        self,
        Reader reader,
        filter=EVERYTHING,
        str weight=WEIGHT,
        bint directed=True,
        double edge_share=1,
        double node_share=0,
    ):
        cdef bint stored_directed = reader.catalog.directed
        self.reader = reader
        self.tables = tables_of(reader)
        self.node_rows, self.edge_rows = self.tables.node_rows, self.tables.edge_rows
        self.filter = filter
        self.weight = weight
        self.weights = reader.view(Column, WEIGHT)
        self.edge_share = 0 if weight is None else edge_share
        self.node_share = node_share
        self.directed = stored_directed and directed
        self.two_lists = stored_directed and not directed
        self.outgoing = reader.view(Ragged, OUTGOING, sizeof(Arc))
        self.incoming = reader.view(Ragged, INCOMING, sizeof(Arc))
        self.lightest, self.heaviest = -INFINITY, DBL_MAX if weight == WEIGHT else INFINITY
        self.choose_range()
        self.choose_costs()
        if filter.kinds is not None:
            self.allowed_kinds = Vector(1, max(filter.kinds, default=-1) + 1)
            for kind in filter.kinds:
                self.allowed_kinds.data[<Py_ssize_t>kind] = True
            if filter.kinds:
                self.kinds = reader.view(Column, EDGE_KIND)
            else:
                self.heaviest = -INFINITY
        self.plain = (
            self.lightest == -INFINITY
            and self.edge_share == 1
            and self.edge_range is self.node_range is self.kinds is None
            and self.edge_costs is self.node_costs is None
        )

    cdef int choose_range(self) except -1:
        on, self.low, self.high, _ = self.filter
        if on is None:
            return 0
        cdef Column column = self.reader.view(Column, on)
        cdef bint open_below = self.low == -INT64_MAX, open_above = self.high == INT64_MAX
        if on.startswith("node."):
            self.node_range = column
        elif on != WEIGHT or self.low > self.high:
            self.edge_range = column
        elif column.floating:
            self.lightest = -INFINITY if open_below else key_float(self.low)
            self.heaviest = DBL_MAX if open_above else min(key_float(self.high), DBL_MAX)
        else:
            self.lightest = -INFINITY if open_below else <double>self.low
            self.heaviest = DBL_MAX if open_above else <double>self.high
            # Arcs hold rounded weights; past 2**53 the column has the last word.
            if not (
                (open_below or -EXACT < self.low < EXACT)
                and (open_above or -EXACT < self.high < EXACT)
            ):
                self.edge_range = column
        return 0

    cdef int choose_costs(self) except -1:
        self.integral = True
        for name, share in ((self.weight, self.edge_share), (COST, self.node_share)):
            if not share:
                continue
            info = self.reader.catalog.columns[name]
            self.integral &= info.type == "int" and share == 1
            if (info.low or 0) < 0 and not (self.filter.on == name and self.low >= 0):
                self.may_be_negative = True
            if (info.high or 0) > 1e290:
                raise QueryError(f"the values of {name} are too large to add up")
        if self.weight is not None and self.weight != WEIGHT:
            self.edge_costs = self.reader.view(Column, self.weight)
        if self.node_share:
            self.node_costs = self.reader.view(Column, COST)
        return 0

    def with_other_end(self, str column, bint is_low, double share):
        """A view of intervals, whose other end is in `column` and adds `share` of it to the cost.

        An edge with only one end is left out, and one whose ends are reversed is an error.
        """
        cdef Graph view = Graph(
            self.reader, self.filter, self.weight, self.directed, self.edge_share
        )
        view.other_ends = self.reader.view(Column, column)
        view.other_is_low, view.other_share = is_low, share
        view.integral &= not share
        view.plain = False
        return view

    def cost(self, double total):
        """A sum of costs as users get it: an `int` if the columns hold integers."""
        if not self.integral or total == INFINITY:
            return total
        # Halves of node costs are added along the way, which takes one more bit.
        if total >= (EXACT // 2 if self.node_share else EXACT):
            raise QueryError(
                f"a cost of about {total:.3g} is too large to be exact; store the column as floats"
            )
        return int(total)

    def admits(self, uint32_t node):
        return admits_node(self, node) == 1

    def arcs(self, uint32_t node, bint backward=False):
        """The `(node, edge, cost)` of each of a node's arcs."""
        cdef Cursor cursor
        cdef list found = []
        open_arcs(self, &cursor, node, BACKWARD if backward else FORWARD)
        while next_arc(self, &cursor):
            found.append((cursor.node, cursor.edge, cursor.cost))
        return found

    cdef Py_ssize_t degree(self, uint32_t node, Direction direction) except -1 nogil:
        """How many arcs a node has, before filtering."""
        cdef Run run
        if self.directed and direction == BACKWARD:
            return open_list(self.incoming, node, &run)
        cdef Py_ssize_t count = open_list(self.outgoing, node, &run)
        return count + open_list(self.incoming, node, &run) if self.two_lists else count

    cdef int seek(self, Cursor* cursor, Py_ssize_t length) except -1 nogil:
        """Skip the arcs below the range."""
        cdef Py_ssize_t middle, first = 0
        cdef uint64_t offset
        cdef const char* arc
        node_cost(self, cursor.owner, &cursor.owner_cost)
        if self.lightest == -INFINITY:
            return 0
        while first < length:
            middle = (first + length) // 2
            offset = cursor.run.offset + middle * sizeof(Arc)
            if cursor.incoming:
                arc = at(self.incoming.items, offset)
            else:
                arc = at(self.outgoing.items, offset)
            if (<const Arc*>arc).weight < self.lightest:
                first = middle + 1
            else:
                length = middle
        cursor.run.offset += first * sizeof(Arc)
        cursor.run.left -= first * sizeof(Arc)
        return 0

    cdef int admit(self, Cursor* cursor) except -1 nogil:
        """Apply what the sort order does not, and work out the arc's cost."""
        cdef int64_t key
        cdef double far_cost
        if self.kinds is not None:
            read_key(self.kinds, cursor.edge, &key)
            if not (0 <= key < self.allowed_kinds.size and self.allowed_kinds.data[key]):
                return 0
        if self.edge_range is not None:
            read_key(self.edge_range, cursor.edge, &key)
            if not self.low <= key <= self.high:
                return 0
        if self.node_range is not None and not admits_node(self, cursor.node):
            return 0
        if self.edge_costs is not None:
            if not read_number(self.edge_costs, cursor.edge, &cursor.cost):
                return 0
        if self.other_ends is not None:
            return self.add_other_end(cursor, cursor.cost)
        cursor.cost = cursor.cost * self.edge_share if self.edge_share else 0
        if self.node_costs is not None:
            node_cost(self, cursor.node, &far_cost)
            cursor.cost += (cursor.owner_cost + far_cost) / 2
        return 1

    cdef int add_other_end(self, Cursor* cursor, double value) except -1 nogil:
        if not read_number(self.other_ends, cursor.edge, &cursor.other):
            return 0
        if cursor.other > value if self.other_is_low else cursor.other < value:
            with gil:
                raise QueryError(
                    f"edge {cursor.edge} has its low end ({max(value, cursor.other):.15g}) "
                    f"above its high end ({min(value, cursor.other):.15g})"
                )
        cursor.cost = self.edge_share * value + self.other_share * cursor.other
        return 1

    cdef int read_edge(self, uint32_t edge, Ends* ends, double* cost) except -1 nogil:
        """Read an edge by its id, as the cursor would. Returns 0 if it is not in this view."""
        cdef Cursor cursor
        tick(self.reader, 1)
        if not read_ends(self.tables, edge, ends) or not admits_node(self, ends.source):
            return 0
        self.reader.edges += 1
        read_number(self.weights, edge, &cursor.cost)
        if not self.lightest <= cursor.cost <= self.heaviest:
            return 0
        cursor.node, cursor.edge = ends.target, edge
        node_cost(self, ends.source, &cursor.owner_cost)
        if not self.admit(&cursor):
            return 0
        cost[0] = cursor.cost
        return 1
