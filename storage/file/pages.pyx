"""Reading arrays in place, through one gate that verifies and counts their pages.

A snapshot remembers where each page that it has verified lies in LMDB's map. A hit is one
table look-up; a miss is one `txn.get` and a checksum.

Invariant: those addresses are used only under a read transaction with the snapshot's id.
So every query begins its own transaction, and an idle handle pins nothing.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.file.mapping cimport Lease
from wgsdb.storage.file.meter cimport active_meter, structure_number
from wgsdb.storage.file.oscache cimport ReadAhead

import lmdb

from wgsdb.storage.errors import CorruptError, StorageError, Timeout
from wgsdb.storage.file.checksums import CHECKSUM_BYTES, is_intact, page_key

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
    IDLE_READERS = 16

# Looking for Ctrl-C takes the GIL, so it is done far less often than reading the clock.
cdef double SIGNAL_SECONDS = 0.04


cdef double clock_seconds() noexcept nogil:
    return wgs_clock()


cdef ReadAhead read_ahead(Lease lease):
    if lease.ahead is None:
        lease.ahead = ReadAhead()
    return lease.ahead


@cython.final
cdef class PageTable:
    def __cinit__(self, uint64_t size):
        self.pointers = <const char**>calloc(size // PAGE + 1, sizeof(char*))
        if self.pointers == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.pointers)


@cython.final
cdef class Snapshot:
    """One committed state of a file, shared by all the queries that run on it."""

    def __cinit__(self, str path, id, catalog):
        self.path = path
        self.id = id
        self.catalog = catalog
        self.salt = <uint64_t>hash(path)  # Keeps two files' pages apart in one meter.
        self.tables = {}
        self.idle = []

    def reader(self, Lease lease not None, timeout):
        """Start a query under `lease`, which closing the reader ends."""
        cdef Reader reader = self.idle.pop() if self.idle else Reader(self.catalog)
        reader.snapshot = self
        reader.txn = lease.txn
        reader.release = lease
        reader.held = False
        reader.seconds = INFINITY if timeout is None else timeout
        reader.resume()
        return reader

    def retire(self):
        """Stop keeping idle readers, once a newer snapshot has taken over."""
        cdef Reader reader
        idle, self.idle = self.idle, None
        for reader in idle or ():
            reader.cache.clear()


@cython.final
cdef class Reader:
    """One query's access to a snapshot, for one thread at a time.

    Readers are reused, and `cache` with them: keep there what is costly to set up and
    holds for the whole snapshot. Nothing obtained from a reader may be used after `close`.
    """

    def __cinit__(self, catalog):
        self.catalog = catalog
        self.cache = {}

    def __enter__(self):
        return self

    def __exit__(self, kind, error, trace):
        if self.held and kind is None:
            self.pause()
            return
        try:
            if self.txn is not None:
                (<Lease>self.release).confirm()
        finally:
            self.close()

    def hold(self):
        """Stay open past the `with` block, paused, for a lazy result that will close it."""
        self.held = True

    cpdef resume(self):
        """Run the clock, and count for this thread's meter."""
        if self.txn is None:
            raise StorageError("this result's snapshot is closed")
        if self.held:
            (<Lease>self.release).confirm()
        self.meter = active_meter()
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
        self.meter = None
        if self.deadline != INFINITY:
            self.seconds = self.deadline - wgs_clock()
            self.deadline = INFINITY

    cpdef close(self):
        if self.txn is None:
            return
        self.pause()
        lease, snapshot = <Lease>self.release, self.snapshot
        self.txn = self.release = self.snapshot = self.budget = None
        # A held reader is not reused: its result may still try to resume it.
        if self.held or snapshot.idle is None or len(snapshot.idle) >= IDLE_READERS:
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
        read_ahead(self.release).is_scan = True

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
        if array is None:
            array = Array.__new__(Array)
            array.name = name
            array.id, array.size = self.catalog.arrays.get(name, (0, 0))
            array.structure = structure_number(name.partition("/")[0])
            array.table = self.snapshot.tables.get(name)
            if array.table is None:
                array.table = self.snapshot.tables.setdefault(name, PageTable(array.size))
            array.pointers = array.table.pointers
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
                PyErr_CheckSignals()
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
        if offset >= self.size:
            self.damaged("something points past its end")
        cdef uint64_t page = offset // PAGE
        cdef const char* start = self.pointers[page]
        if start == NULL:
            with gil:
                start = self.fetch(page)
        if self.reader.meter is not None:
            self.reader.meter.touch(
                (<uint64_t>self.id << 32 | page) ^ self.reader.snapshot.salt, self.structure
            )
        return start + offset % PAGE

    cdef const char* fetch(self, uint64_t page) except NULL:
        if self.reader.txn is None:
            raise StorageError("this result's snapshot is closed")
        cdef Lease lease = <Lease>self.reader.release
        if lease.mapping.walk is not None:
            lease.mapping.walk.verify_leaf(<uint64_t>self.id << 32 | page)
        key = page_key(self.id, page)
        try:
            value = self.reader.txn.get(key)
        except lmdb.Error as error:
            self.damaged(f"page {page} cannot be read ({error})".encode())
        if value is None:
            self.damaged(f"page {page} is missing".encode())
        if len(value) != PAGE + CHECKSUM_BYTES or not is_intact(key, value):
            self.damaged(f"page {page} fails its checksum".encode())
        self.pointers[page] = <const char*>address(value)
        self.reader.countdown -= 64  # A miss may have waited for the disk.
        read_ahead(lease).note(self.pointers, page, (self.size + PAGE - 1) // PAGE)
        return self.pointers[page]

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
            path = self.reader.snapshot.path
            raise CorruptError(f"{path} is damaged: in {self.name}, {what.decode()}")
