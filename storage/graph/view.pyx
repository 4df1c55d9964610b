"""A filtered, costed view of the stored graph, and the one cursor over a node's arcs.

Arcs are sorted by weight within a node, so a range on the weight reads only its slice.
Every other filter, and every other cost, is evaluated for each arc.

Cost: O(log degree) to open a cursor, O(size of the expressions) per arc, no allocation.
Invariant: a cursor borrows its page, and is valid until the reader closes.
"""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

from wgsdb.storage.containers.sorting cimport key_float
from wgsdb.storage.file.pages cimport at
from wgsdb.storage.graph.evaluator cimport number_at, prefetch_row
from wgsdb.storage.graph.tables cimport read_ends, tables_of

from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.catalog import COST, EDGE_KIND, WEIGHT
from wgsdb.storage.graph.adjacency import adjacency_of
from wgsdb.storage.graph.column_bounds import verify_bounds
from wgsdb.storage.graph.expression import Cost, Expression, all_of, conjuncts, in_range
from wgsdb.storage.graph.filters import EVERYTHING

# Floats hold every integer of smaller magnitude than this.
cdef int64_t EXACT = 1LL << 53
# No sum of fewer than 2**60 values below this can overflow.
cdef double LARGEST_COST = 1e290


@cython.final
cdef class Graph:
    """The edges that pass `filter`. An arc from u to v costs

        edge_share * (its value in `weight`) + node_share * (cost of u + cost of v) / 2.

    `weight` is a column or a `Cost`, and edges with no value in it are left out. With
    `weight=None` edges cost nothing. `reverse` follows edges from target to source.
    """

    def __cinit__(
        self,
        Reader reader,
        filter=EVERYTHING,
        weight=WEIGHT,
        bint directed=True,
        double edge_share=1,
        double node_share=0,
        bint reverse=False,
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
        self.follows = directed
        self.directed = stored_directed and directed
        self.reverse = self.directed and reverse
        self.two_lists = stored_directed and not directed
        self.outgoing, self.incoming = reader.view(adjacency_of)
        if self.reverse:
            self.outgoing, self.incoming = self.incoming, self.outgoing
        self.lightest, self.heaviest = -INFINITY, DBL_MAX if weight == WEIGHT else INFINITY
        if filter is not EVERYTHING:
            self.choose_tests()
        self.choose_costs()
        self.ascending = self.edge_costs is self.node_costs is None and self.edge_share >= 0
        self.reads_edges = not (self.where is self.edge_costs is None and self.kinds is None)
        self.plain = (
            self.lightest == -INFINITY
            and self.edge_share == 1
            and not self.reads_edges
            and self.node_range is self.node_costs is None
            and self.through is None
        )

    cdef int choose_tests(self) except -1:
        on, self.low, self.high, kinds, where, through, exempt = self.filter
        tests = conjuncts(where)
        if on is not None and on.startswith("node."):
            self.node_range = self.reader.view(Column, on)
        elif on is not None:
            tests.append(in_range(on, self.low, self.high))
        if self.choose_slice():
            tests = [
                test for test in tests
                if test.op != "range" or test.value.column != WEIGHT or test.value.outside
            ]
        if tests:
            self.where = Evaluator(self.reader, all_of(tests), True, True)
        if through is not None:
            self.through, self.exempt = Evaluator(self.reader, through, True), IntMap()
            for node in exempt:
                map_entry(self.exempt, node)[0] = True
        if kinds is not None:
            self.allowed_kinds = Vector(1, max(kinds, default=-1) + 1)
            for kind in kinds:
                self.allowed_kinds.data[<Py_ssize_t>kind] = True
            if kinds:
                self.kinds = self.reader.view(Column, EDGE_KIND)
            else:
                self.heaviest = -INFINITY
        return 0

    cdef bint choose_slice(self) except -1:
        """Narrow the lists to the filter's range on the weight. True if that is all it takes."""
        cdef int64_t low, high
        keys = self.filter.key_range(WEIGHT)
        if keys is None or keys[0] > keys[1]:
            return False
        low, high = keys
        cdef bint open_below = low == -INT64_MAX, open_above = high == INT64_MAX
        if self.weights.floating:
            self.lightest = -INFINITY if open_below else key_float(low)
            self.heaviest = DBL_MAX if open_above else min(key_float(high), DBL_MAX)
            return True
        self.lightest = -INFINITY if open_below else <double>low
        self.heaviest = DBL_MAX if open_above else <double>high
        # Arcs hold rounded weights; past 2**53 the column has the last word.
        return (open_below or -EXACT < low < EXACT) and (open_above or -EXACT < high < EXACT)

    cdef int choose_costs(self) except -1:
        self.integral = True
        for weight, share in ((self.weight, self.edge_share), (COST, self.node_share)):
            if share:
                name, integral, low, high = describe_cost(self, weight)
                self.integral &= integral and share == 1
                self.may_be_negative |= low < 0
                if weight is self.weight:
                    self.least_weight, self.greatest_weight = low, high
                if high > LARGEST_COST and not isinstance(weight, Cost):
                    raise QueryError(f"the values of {name} are too large to add up")
        if self.weight is not None and self.weight != WEIGHT:
            self.edge_costs = cost_evaluator(self.reader, self.weight)
        if self.node_share:
            self.node_costs = self.reader.view(Column, COST)
        return 0

    @property
    def weight_name(self):
        """What users call the cost that this view adds up."""
        weight = self.weight or WEIGHT
        return weight.name if isinstance(weight, Cost) else weight.removeprefix("edge.")

    def replace(self, **changes):
        """A view like this one, but for the arguments of `Graph` that are given."""
        same = {
            "filter": self.filter,
            "weight": self.weight,
            "directed": self.follows,
            "edge_share": 1 if self.weight is None else self.edge_share,
            "node_share": self.node_share,
            "reverse": self.reverse,
        }
        return Graph(self.reader, **(same | changes))

    def exempting(self, nodes):
        """This view, with the nodes that the query names exempt from its condition on nodes."""
        if self.through is None:
            return self
        view = self.replace(filter=self.filter._replace(exempt=frozenset(nodes)))
        if self.other is None:
            return view
        return view.with_other_cost(self.other, self.other_share, self.other_side)

    def with_other_cost(self, other, double share=0, int side=0):
        """A view whose cursor has a second column or `Cost` in `other`, and adds `share` of it.

        An edge with only one of the two is left out. Where they are the ends of an interval,
        `side` is -1 if the other is the low end and 1 if the high; reversed ends are an error.
        """
        cdef Graph view = self.replace(node_share=0)
        view.other, view.other_share, view.other_side = other, share, side
        view.other_costs = cost_evaluator(self.reader, other)
        view.integral &= not share
        view.ascending &= not share
        view.plain, view.reads_edges = False, True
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

    def edge_weights(self, edges):
        """Each edge's value in `weight`, whatever the filter; None if it has none."""
        cdef double value
        cdef list found = []
        for edge in edges:
            found.append(value if read_weight(self, edge, &value) else None)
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
        cdef const Packing* packing = cursor.run.packing
        node_cost(self, cursor.owner, &cursor.owner_cost)
        if self.lightest == -INFINITY:
            return 0
        while first < length:
            middle = (first + length) // 2
            offset = cursor.run.offset + middle * packing.size
            if cursor.incoming:
                arc = at(self.incoming.items, offset)
            else:
                arc = at(self.outgoing.items, offset)
            if arc_weight(packing, arc) < self.lightest:
                first = middle + 1
            else:
                length = middle
        cursor.run.offset += first * packing.size
        cursor.run.left -= first * packing.size
        return 0

    cdef void prefetch_columns(self, const Cursor* cursor) noexcept nogil:
        """Edge ids are scattered, so the values for a page's arcs are best fetched together."""
        cdef const Packing* packing = cursor.run.packing
        cdef const char* arc = cursor.run.at
        cdef uint32_t edge
        while arc != cursor.run.stop and arc_weight(packing, arc) <= self.heaviest:
            edge = arc_edge(packing, arc)
            prefetch_tests(self, edge)
            if self.edge_costs is not None:
                prefetch_row(self.edge_costs, edge)
            if self.other_costs is not None:
                prefetch_row(self.other_costs, edge)
            arc += packing.size

    cdef int admit(self, Cursor* cursor) except -1 nogil:
        """Apply what the sort order does not, and turn the arc's weight into its cost.

        Of the cursor it reads only `node`, `edge`, `cost` and `owner_cost`.
        """
        cdef int64_t key
        cdef double far_cost, weight = cursor.cost
        if self.kinds is not None:
            read_key(self.kinds, cursor.edge, &key)
            if not (0 <= key < self.allowed_kinds.size and self.allowed_kinds.data[key]):
                return 0
        if self.where is not None:
            self.where.weight = weight
            if not holds(self.where, cursor.edge):
                return 0
        if not passes_node(self, cursor.node):
            return 0
        if self.edge_costs is not None:
            self.edge_costs.weight = weight
            if not number_at(self.edge_costs, cursor.edge, &cursor.cost):
                return refuse_infinite_end(self, self.edge_costs, cursor.edge)
            if cursor.cost > LARGEST_COST and self.edge_share:
                with gil:
                    raise QueryError(f"the values of {self.weight_name} are too large to add up")
        if self.other_costs is not None:
            self.other_costs.weight = weight
            return self.add_other_cost(cursor)
        cursor.cost = cursor.cost * self.edge_share if self.edge_share else 0
        if self.node_costs is not None:
            node_cost(self, cursor.node, &far_cost)
            cursor.edge_cost = cursor.cost
            cursor.cost += (cursor.owner_cost + far_cost) / 2
        return 1

    cdef int add_other_cost(self, Cursor* cursor) except -1 nogil:
        cdef double value = cursor.cost
        if not number_at(self.other_costs, cursor.edge, &cursor.other):
            return refuse_infinite_end(self, self.other_costs, cursor.edge)
        if self.other_side * (cursor.other - value) < 0:
            with gil:
                raise QueryError(
                    f"edge {cursor.edge} has its low end ({max(value, cursor.other):.15g}) "
                    f"above its high end ({min(value, cursor.other):.15g})"
                )
        cursor.cost = self.edge_share * value + self.other_share * cursor.other
        return 1

    cdef int read_arc(self, uint32_t edge, Cursor* cursor) except -1 nogil:
        """Read an edge by its id, as a cursor's current arc. Returns 0 if it is not in view."""
        cdef Ends ends
        tick(self.reader, 1)
        if not read_ends(self.tables, edge, &ends):
            return 0
        cursor.owner, cursor.node, cursor.edge = ends.source, ends.target, edge
        if self.reverse:
            cursor.owner, cursor.node = ends.target, ends.source
        if not admits_node(self, cursor.owner):
            return 0
        self.reader.edges += 1
        read_number(self.weights, edge, &cursor.cost)
        if not self.lightest <= cursor.cost <= self.heaviest:
            return 0
        node_cost(self, cursor.owner, &cursor.owner_cost)
        return self.admit(cursor)

    cdef int read_edge(self, uint32_t edge, Ends* ends, double* cost) except -1 nogil:
        """`read_arc`, for the edge's ends and cost alone."""
        cdef Cursor cursor
        if not self.read_arc(edge, &cursor):
            return 0
        ends[0], cost[0] = Ends(cursor.owner, cursor.node), cursor.cost
        return 1

    cdef int read_edge_cost(self, uint32_t edge, double* cost) except -1 nogil:
        """What an edge that is known to be in view costs, without its nodes."""
        cdef double value = 0, other = 0
        if self.edge_share:
            read_weight(self, edge, &value)
        if self.other_share:
            read_cost(self, self.other_costs, edge, &other)
        cost[0] = value * self.edge_share + other * self.other_share
        return 0


cdef int refuse_infinite_end(Graph graph, Evaluator costs, uint32_t edge) except -1 nogil:
    """An edge with no finite cost is left out, unless that is the end of an interval."""
    cdef int64_t key
    if graph.other_side and costs.column is not None and read_key(costs.column, edge, &key):
        with gil:
            name = costs.column.name.removeprefix("edge.")
            raise QueryError(
                f"edge {edge} has an infinite end, which cannot be added up; "
                f'leave such edges out with where="{name} < 1e308"'
            )
    return 0


cdef int read_weight(Graph graph, uint32_t edge, double* value) except -1 nogil:
    if graph.edge_costs is None:
        return read_number(graph.weights, edge, value)
    return read_cost(graph, graph.edge_costs, edge, value)


cdef int read_cost(Graph graph, Evaluator costs, uint32_t edge, double* value) except -1 nogil:
    if costs.column is None:
        read_number(graph.weights, edge, &costs.weight)
    return number_at(costs, edge, value)


cdef Evaluator cost_evaluator(Reader reader, weight):
    if isinstance(weight, Cost):
        return Evaluator(reader, weight.expression, False, True)
    return Evaluator(reader, Expression("column", (), weight))


cdef tuple describe_cost(Graph graph, weight):
    """Its name, whether its values are whole, and bounds on those that are in view."""
    if isinstance(weight, Cost):
        return weight.name, weight.integral, weight.low, weight.high
    catalog = graph.reader.catalog
    low, high = graph.filter.bounds(catalog, weight)
    if high > LARGEST_COST or (low < 0 and catalog.format == 1):
        graph.reader.view(verify_bounds, weight)
        low, high = graph.filter.bounds(catalog, weight)
    return weight, catalog.columns[weight].type == "int", low, high
