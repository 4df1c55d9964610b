"""When each edge of a view departs and arrives.

A moment is an int64 that orders as time does: an integer itself, the microseconds of a time, or
the key of a float. So integers, such as nanoseconds since 1970, are never rounded.
"""

cimport cython
from libc.math cimport isinf, llround
from libc.stdint cimport INT64_MAX

from wgsdb.storage.containers.sorting cimport float_key, key_float
from wgsdb.storage.graph.columns cimport read_key

from datetime import datetime

from wgsdb.storage.errors import QueryError
from wgsdb.storage.graph.values import from_microseconds, to_microseconds

# Floats hold every integer of smaller magnitude than this.
cdef double EXACT = 1LL << 53
cdef double MICROSECONDS = 1e6
# No two times lie further apart than this many seconds.
cdef double ALL_TIME = 10_000 * 366 * 86_400.0


@cython.final
cdef class Schedule:
    """Edges depart at their value in the column `on`. If `graph` has a cost, it is the duration."""

    def __cinit__(self, Graph graph, str on):
        self.graph, self.times = graph, graph.reader.view(Column, on)
        self.has_durations = graph.weight is not None
        self.floating = self.times.floating or not (self.times.is_time or graph.integral)
        self.last_moment = to_microseconds(datetime.max) if self.times.is_time else INT64_MAX
        if self.floating and not self.times.floating:
            if max(map(abs, graph.filter.bounds(graph.reader.catalog, on))) > EXACT:
                raise QueryError(
                    f"{on.removeprefix('edge.')} holds integers that floats would round, so the "
                    "duration must be an integer too"
                )

    cpdef object value(self, int64_t moment):
        """A moment as users get it."""
        if self.floating:
            return key_float(moment)
        return from_microseconds(moment) if self.times.is_time else moment

    def moments(self, edges):
        """The departure and arrival of each of some edges that a search has taken."""
        cdef Cursor arc
        cdef int64_t departure, arrival
        cdef list found = []
        for edge in edges:
            arc.edge = edge
            self.graph.read_edge_cost(edge, &arc.cost)
            self.read(&arc, &departure, &arrival)
            found.append((departure, arrival))
        return found

    cdef int read(self, const Cursor* arc, int64_t* departure, int64_t* arrival) except -1 nogil:
        """Returns 0 if the edge has no finite time."""
        cdef double start
        cdef int64_t duration
        if not read_key(self.times, arc.edge, departure):
            return 0
        if self.has_durations and arc.cost < 0:
            self.refuse(arc, "is negative")
        if self.floating:
            start = key_float(departure[0]) if self.times.floating else <double>departure[0]
            departure[0], arrival[0] = float_key(start), float_key(start + arc.cost)
            return not isinf(start)
        arrival[0] = departure[0]
        if self.has_durations:
            if arc.cost >= (ALL_TIME if self.times.is_time else EXACT):
                self.refuse(arc, "is too large")
            duration = llround(arc.cost * MICROSECONDS if self.times.is_time else arc.cost)
            if departure[0] > self.last_moment - duration:
                self.refuse(arc, "is too large")
            arrival[0] += duration
        return 1

    cdef int refuse(self, const Cursor* arc, const char* fault) except -1 nogil:
        with gil:
            name = self.graph.weight_name
            raise QueryError(
                f"the duration of edge {arc.edge} {fault.decode()}: {name} is {arc.cost:.15g}; "
                "leave such edges out with where="
            )

    cdef uint64_t elapsed(self, int64_t departure, int64_t arrival) noexcept nogil:
        """An integer that orders as the time between two moments does."""
        if self.floating:
            return float_key(key_float(arrival) - key_float(departure))
        return <uint64_t>arrival - <uint64_t>departure
