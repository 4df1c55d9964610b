# distutils: include_dirs = storage/file/xxhash
"""Reading arrays in place, through one gate that verifies and counts their pages.

A hit is one look-up in the snapshot's table of addresses. A miss finds the page in LMDB's tree and
verifies its checksum. Neither takes the GIL.

Invariant: the gate gives out no address once its reader is closed, and the reader of a lazy result
is never closed under a running query.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from cpython.pythread cimport PyThread_get_thread_ident
from libc.math cimport INFINITY
from libc.string cimport memcpy

from wgsdb.storage.file.mapping cimport Lease
from wgsdb.storage.file.meter cimport Meter, active_meter, structure_number
from wgsdb.storage.file.page_tree cimport (
    PageTree, TreePage, descend, find_node, load, value_of, value_size
)
from wgsdb.storage.file.read_ahead cimport ReadAhead
from wgsdb.storage.file.snapshot cimport PageTable, Snapshot, latest_snapshot, preview_snapshot

from wgsdb.storage.errors import CorruptError, StorageError, Timeout

cdef extern from *:
    """
    #define XXH_INLINE_ALL
    #include "xxhash.h"
    """
    uint64_t XXH3_64bits_withSeed(const void* data, size_t size, uint64_t seed) noexcept nogil

cdef extern from *:
    """
    #include <time.h>
    static double wgs_clock(void) {
        struct timespec now;
    #ifdef CLOCK_MONOTONIC
        clock_gettime(CLOCK_MONOTONIC, &now);
    #else
        timespec_get(&now, TIME_UTC);
    #endif
        return now.tv_sec + 1e-9 * now.tv_nsec;
    }
    """
    double wgs_clock() noexcept nogil

cdef enum:
    STEPS_PER_POLL = 4096
    STEPS_PER_MISS = 64  # A miss may have waited for the disk.
    IDLE_READERS = 16
    CHECKSUM = 8
    # A batch is announced so many items at a time, and through so many pages that lead to others.
    BATCH_ITEMS = 128
    BATCH_ROUNDS = 4
    BATCH_PAGES = 1024
    # A round of guesses takes at most so many pages, and so large a share of those fetched so far.
    MOST_GUESSES = 96
    FETCHED_PER_GUESS = 24

# Looking for Ctrl-C takes the GIL, so it is done far less often than reading the clock.
cdef double SIGNAL_SECONDS = 0.04


cdef double clock_seconds() noexcept nogil:
    return wgs_clock()


def open_reader(Lease lease not None, timeout):
    """Start a query on the latest commit, under `lease`, which closing the reader ends."""
    return start(latest_snapshot(lease), lease, timeout)


def open_preview(Lease lease not None, catalog, dict pages):
    """The same on a state that is being made: `catalog`, and `pages` that are not yet written."""
    return start(preview_snapshot(lease, catalog, pages), lease, None)


cdef Reader start(Snapshot snapshot, Lease lease, timeout):
    cdef Reader reader = snapshot.idle.pop() if snapshot.idle else Reader(snapshot.catalog)
    reader.snapshot, reader.lease = snapshot, lease
    reader.seconds = INFINITY if timeout is None else timeout
    reader.resume()
    return reader


@cython.final
cdef class Reader:
    """One query's access to a snapshot, for one thread at a time.

    Readers are reused, and `cache` with them: keep there what is costly to set up and
    holds for the whole snapshot. Nothing obtained from a reader may be used after `close`.
    """

    def __cinit__(self, catalog):
        self.catalog = catalog
        self.cache = {}
        self.ahead = ReadAhead()

    def __enter__(self):
        return self

    def __exit__(self, kind, error, trace):
        if self.is_held and kind is None:
            self.pause()
            return
        try:
            if self.lease is not None:
                (<Lease>self.lease).confirm()
        finally:
            self.close()

    def hold(self):
        """Stay open past the `with` block, paused, for a lazy result that will close it."""
        self.is_held = True

    cpdef resume(self):
        """Run the clock, and count for this thread's meter."""
        if self.lease is None:
            raise StorageError("this result's snapshot is closed")
        if self.is_held:
            (<Lease>self.lease).confirm()
        self.thread = PyThread_get_thread_ident()
        self.meter = active_meter()
        self.is_direct = self.meter is None
        self.edges = self.nodes = 0
        self.next_signal_check = 0
        if self.seconds == INFINITY:
            self.deadline = INFINITY
            self.countdown = STEPS_PER_POLL
        else:
            self.deadline = wgs_clock() + self.seconds
            self.countdown = 0

    cpdef pause(self):
        cdef Meter meter = self.meter
        while meter is not None:
            meter.edges += self.edges
            meter.nodes += self.nodes
            meter = meter.outer
        self.meter, self.thread = None, 0
        if self.deadline != INFINITY:
            self.seconds = self.deadline - wgs_clock()
            self.deadline = INFINITY
        if self.is_closing:
            self.close()

    cpdef close(self):
        """End the query. A lazy result that is in the middle of a step finishes that first."""
        if self.lease is None:
            return
        if self.is_held and self.thread:
            if self.is_polling or self.thread != <unsigned long>PyThread_get_thread_ident():
                self.is_closing = True
                return
        self.is_closing = False
        self.pause()
        lease, snapshot = <Lease>self.lease, <Snapshot>self.snapshot
        self.lease = self.snapshot = None
        self.is_direct = False
        self.budget = None
        if (<ReadAhead>self.ahead).fetched or (<ReadAhead>self.ahead).is_scan:
            self.ahead, self.cold_pages = ReadAhead(), 0
        # A held reader is not reused: its result may still try to resume it.
        if self.is_held or snapshot.idle is None or len(snapshot.idle) >= IDLE_READERS:
            self.cache.clear()
        else:
            snapshot.idle.append(self)
        lease.end()

    @property
    def seconds_left(self):
        """The time until `Timeout` is raised; infinite if the query has no timeout."""
        return self.deadline - wgs_clock()

    def allow(self, double seconds):
        """Move the deadline to `seconds` from now, such as to wrap up after a timeout."""
        self.deadline = wgs_clock() + seconds
        self.seconds = seconds

    @property
    def is_measured(self):
        """Whether a meter is counting this query."""
        return self.meter is not None

    def ran(self, str method):
        """Record that `method` ran."""
        cdef Meter meter = self.meter
        while meter is not None:
            if method not in meter.methods:
                meter.methods.append(method)
            meter = meter.outer

    def expect_scan(self):
        """Say that the query will want most of what lies around the pages that it reads."""
        (<ReadAhead>self.ahead).is_scan = True

    def check(self):
        """Raise `Timeout` if the time is up: `tick` for loops written in Python."""
        self.poll()

    def view(self, make, *arguments):
        """`make(self, *arguments)`, made once and kept in the cache."""
        key = (make, arguments)
        found = self.cache.get(key)
        if found is None:
            found = self.cache[key] = make(self, *arguments)
        return found

    cpdef Array array(self, str name):
        """The array called `name`, which is empty if the catalog does not list it."""
        cdef Array array = self.cache.get(name)
        cdef PageTable addresses, fingerprints
        if array is None:
            if self.lease is None:
                raise StorageError("this result's snapshot is closed")
            array = Array.__new__(Array)
            array.name = name
            array.id, array.size = self.catalog.arrays.get(name, (0, 0))
            array.structure = structure_number(name.partition("/")[0])
            addresses = (<Snapshot>self.snapshot).addresses_of(array.id, array.size)
            fingerprints = (<Snapshot>self.snapshot).fingerprints_of(array.id, array.size)
            array.tables = addresses, fingerprints
            array.pointers = <const char**>addresses.entries
            array.fingerprints = <uint32_t*>fingerprints.entries
            array.reader = self
            self.cache[name] = array
        return array

    cdef int poll(self) except -1 nogil:
        cdef double now = wgs_clock()
        if now >= self.deadline:
            with gil:
                raise Timeout("the query ran out of time")
        self.countdown = STEPS_PER_POLL
        if self.next_signal_check == 0:
            self.next_signal_check = now + SIGNAL_SECONDS
        elif now >= self.next_signal_check:
            self.next_signal_check = now + SIGNAL_SECONDS
            with gil:
                self.is_polling = True
                try:
                    PyErr_CheckSignals()
                finally:
                    self.is_polling = False
                if self.lease is None:
                    raise StorageError("this query's snapshot was closed by a signal handler")
        return 0


@cython.final
cdef class Array:
    """A run of bytes, cut into pages. Kernels read it with `at`."""

    def read(self, uint64_t offset, uint64_t size):
        """A copy of `size` bytes."""
        data = PyBytes_FromStringAndSize(NULL, size)
        self.copy(offset, size, PyBytes_AS_STRING(data))
        return data

    cdef const char* request(self, uint64_t offset) except NULL nogil:
        if self.reader.lease is None:
            with gil:
                raise StorageError("this result's snapshot is closed")
        if offset >= self.size:
            self.damaged("something points past its end")
        cdef uint64_t page = offset // PAGE
        cdef const char* start = self.pointers[page]
        if start == NULL:
            start = self.fetch(page)
        if self.reader.meter is not None:
            (<Meter>self.reader.meter).request(
                (<Snapshot>self.reader.snapshot).salt, key_of(self, page), self.structure
            )
        return start + offset % PAGE

    cdef const char* fetch(self, uint64_t page) except NULL nogil:
        cdef bint is_cold = (<ReadAhead>self.reader.ahead).is_cold
        cdef double began = 0 if is_cold else wgs_clock()
        cdef const PageTree* tree = &(<Lease>self.reader.lease).tree
        cdef uint64_t key = key_of(self, page)
        cdef const char* node
        if not (<Lease>self.reader.lease).find(key, &node):
            damaged_page(self, page, "is missing")
        cdef const char* value = value_of(tree, node)
        if value == NULL or value_size(node) != PAGE + CHECKSUM:
            damaged_page(self, page, "cannot be read")
        cdef uint64_t checksum = load(value + PAGE, CHECKSUM)
        cdef uint32_t fingerprint = <uint32_t>(checksum ^ <size_t>value >> 11) | 1
        if self.fingerprints[page] != fingerprint:
            if XXH3_64bits_withSeed(value, PAGE, key) != checksum:
                damaged_page(self, page, "fails its checksum")
            self.fingerprints[page] = fingerprint
        self.pointers[page] = value
        self.reader.countdown -= STEPS_PER_MISS
        if not is_cold:
            (<ReadAhead>self.reader.ahead).note_time(wgs_clock() - began)
        self.reader.cold_pages += (<ReadAhead>self.reader.ahead).is_cold
        (<ReadAhead>self.reader.ahead).note_fetch(
            tree, self.pointers, key, (self.size + PAGE - 1) // PAGE
        )
        return value

    cdef int copy(self, uint64_t offset, uint64_t size, void* out) except -1 nogil:
        """Copy bytes that may straddle pages."""
        cdef uint64_t part, done = 0
        if offset + size > self.size:
            self.damaged("something points past its end")
        while done < size:
            part = min(size - done, PAGE - (offset + done) % PAGE)
            memcpy(<char*>out + done, at(self, offset + done), part)
            done += part
        return 0

    cdef int damaged(self, const char* what) except -1 nogil:
        with gil:
            if self.reader.lease is None:
                raise StorageError("this result's snapshot is closed")
            path = (<Snapshot>self.reader.snapshot).path
            raise CorruptError(f"{path} is damaged: in {self.name}, {what.decode()}")


cdef inline uint64_t key_of(Array array, uint64_t page) noexcept nogil:
    return <uint64_t>array.id << 32 | page


cdef int damaged_page(Array array, uint64_t page, const char* fault) except -1 nogil:
    with gil:
        return array.damaged(f"page {page} {fault.decode()}".encode())


cdef const char* announce_unread(Array array, uint64_t offset) noexcept nogil:
    cdef uint64_t key = key_of(array, offset // PAGE)
    cdef TreePage leaf
    if offset >= array.size:
        return NULL
    if not (<ReadAhead>array.reader.ahead).announce(key):
        (<ReadAhead>array.reader.ahead).needs_another = True
        return NULL
    cdef const PageTree* tree = &(<Lease>array.reader.lease).tree
    cdef const char* node = find_node(tree, leaf, key) if descend(tree, key, 1, &leaf) else NULL
    cdef const char* value = value_of(tree, node) if node != NULL else NULL
    return value + offset % PAGE if value != NULL and value_size(node) >= PAGE else NULL


cdef void announce_range(Array array, uint64_t offset, uint64_t size) noexcept nogil:
    """`announce` each page of a range."""
    cdef uint64_t page
    if not size or offset >= array.size:
        return
    for page in range(offset // PAGE, (offset + min(size, array.size - offset) - 1) // PAGE + 1):
        if array.pointers[page] == NULL:
            if (<ReadAhead>array.reader.ahead).room <= 0:
                break
            (<ReadAhead>array.reader.ahead).announce(key_of(array, page))


cdef Py_ssize_t announce_batch(
    Reader reader, Announcer announcer, void* batch, Py_ssize_t first, Py_ssize_t count
) noexcept nogil:
    """Announce some items from `first` on, of `count` that will all be read. Returns the next."""
    cdef Py_ssize_t stop = min(first + BATCH_ITEMS, count)
    cdef int _
    for _ in range(BATCH_ROUNDS):
        if not announce_round(reader, announcer, batch, first, &stop, BATCH_PAGES, True):
            break
    return stop


cdef Py_ssize_t announce_guesses(
    Reader reader, Announcer announcer, void* batch, Py_ssize_t count
) noexcept nogil:
    """Announce the first few of `count` items, which may be read, and are in the likely order.

    An item may take two rounds, as a list does after its slot. Returns the pages on their way.
    """
    cdef int64_t room = MOST_GUESSES
    if not (<ReadAhead>reader.ahead).is_scan:
        room = min(room, (<ReadAhead>reader.ahead).fetched // FETCHED_PER_GUESS)
    if announce_round(reader, announcer, batch, 0, &count, room, False):
        announce_round(reader, announcer, batch, 0, &count, 2 * room, False)
    return (<ReadAhead>reader.ahead).pending


cdef bint announce_round(
    Reader reader,
    Announcer announcer,
    void* batch,
    Py_ssize_t item,
    Py_ssize_t* stop,
    int64_t room,
    bint is_certain,
) noexcept nogil:
    """Announce items until `room` pages have come up, cut `stop` to there, and send the round.

    Returns whether another round would get further.
    """
    if reader.lease is None:
        return 0
    (<ReadAhead>reader.ahead).room = room
    (<ReadAhead>reader.ahead).is_certain = is_certain
    (<ReadAhead>reader.ahead).pending = (<ReadAhead>reader.ahead).needs_another = 0
    while item < stop[0] and (<ReadAhead>reader.ahead).room > 0:
        announcer(batch, item)
        item += 1
    stop[0] = item
    cdef bint is_empty = not (<ReadAhead>reader.ahead).queue.size
    (<ReadAhead>reader.ahead).send(&(<Lease>reader.lease).tree)
    return (<ReadAhead>reader.ahead).needs_another and not is_empty
