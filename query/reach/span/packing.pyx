"""Laying out the span index: each node's records on its home page, as far as they fit.

Every home page has the same number of nodes. Records that find no room on theirs go to the
overflow array, and leave a stub.
Cost: a pass over the nodes for each number that is tried, and one over the records.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from wgsdb.query.reach.span.links cimport Relink
from wgsdb.query.reach.span.record cimport (
    ELSEWHERE, FIELD, STUB, SpanLayout, entry_offset, load, overflow_offset, record_bytes, store
)
from wgsdb.storage.containers.intmap cimport prefetch
from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.file.pages cimport PAGE

# Fewer nodes to a page means fewer stubs to follow, but more space unused. This much may be.
cdef double SLACK = 0.15


@cython.final
cdef class SpanPages:
    """The pages for a finished sweep over `distinct` weights. `size` is their bytes."""

    cdef readonly SpanLayout layout
    cdef readonly uint64_t size
    cdef object sweep
    cdef uint64_t nodes, home_bytes

    def __cinit__(self, sweep, distinct):
        self.sweep, self.nodes = sweep, len(sweep.counts)
        self.layout = SpanLayout(1, 4 + sweep.width, bytes_for(distinct), bytes_for(self.nodes) + 1)
        records = int(sweep.counts.sum(dtype="uint64")) * record_bytes(&self.layout)
        allowed = (1 + SLACK) * (self.nodes * self.layout.entry_bytes + records + 1)
        most = PAGE // (self.layout.entry_bytes + STUB)
        per_page = max(1, int(PAGE * self.nodes / allowed))
        while True:
            self.layout.per_page = min(per_page, most)
            self.home_bytes = (self.nodes + self.layout.per_page - 1) // self.layout.per_page * PAGE
            self.size = self.home_bytes + overflow_offset(&self.layout, self.allot(NULL))
            if self.size <= allowed or per_page >= most:
                break
            per_page += 1 + per_page // 32

    def write(self, writer, str prefix, scratch, progress):
        image = scratch.zeros(self.size, "uint8")
        cdef char* pages = <char*>address(image)
        self.allot(pages)
        for done, chunk in enumerate(self.sweep.chunks):
            progress("writing the index", done, len(self.sweep.chunks))
            changes = chunk()
            count = len(changes) // sizeof(Relink)
            self.deal(pages, <const Relink*>address(changes, sizeof(Relink)), count)
        writer.append(prefix + "/homes", image[:self.home_bytes])
        writer.append(prefix + "/overflow", image[self.home_bytes:])

    cdef int64_t allot(self, char* pages) except -1:
        """Give each node its room, and unless `pages` is NULL an entry with no records yet.

        Returns how many records overflow.
        """
        cdef const uint32_t* counts = <const uint32_t*>address(self.sweep.counts, 4)
        cdef const uint8_t* grades = <const uint8_t*>address(self.sweep.grades)
        cdef const char* shortcuts = <const char*>address(self.sweep.shortcuts)
        cdef uint64_t node, stop, size, offset, spare, first = 0, overflow = 0
        cdef uint64_t record = record_bytes(&self.layout), width = self.layout.entry_bytes - 4
        cdef uint32_t header
        cdef char* entry
        with nogil:
            while first < self.nodes:
                stop = min(first + self.layout.per_page, self.nodes)
                offset = (stop - first) * self.layout.entry_bytes
                spare = PAGE - offset
                for node in range(first, stop):
                    spare -= min(counts[node] * record, <uint64_t>STUB)
                for node in range(first, stop):
                    size = counts[node] * record
                    header = <uint32_t>grades[node] << 24 | offset << 12
                    if size > spare + STUB:
                        if pages != NULL:
                            memcpy(pages + entry_offset(&self.layout, first) + offset, &overflow, 8)
                        overflow += counts[node]
                        header, size = header | ELSEWHERE, STUB
                    spare -= size - min(size, <uint64_t>STUB)
                    offset += size
                    if pages != NULL:
                        entry = pages + entry_offset(&self.layout, node)
                        memcpy(entry, &header, 4)
                        memcpy(entry + 4, shortcuts + node * width, width)
                first = stop
        return overflow

    cdef int deal(self, char* pages, const Relink* changes, Py_ssize_t count) except -1:
        """Append each change to its node's records."""
        cdef const uint8_t* grades = <const uint8_t*>address(self.sweep.grades)
        cdef uint32_t size = self.layout.rank_bytes
        cdef char* record
        cdef uint64_t parent
        cdef Py_ssize_t i
        with nogil:
            for i in range(count):
                if i + 8 < count:
                    prefetch(pages + entry_offset(&self.layout, changes[i + 8].node))
                parent = <uint64_t>changes[i].parent << 8 | grades[changes[i].parent]
                record = self.next_record(pages, changes[i].node)
                store(record, size, changes[i].level)
                store(record + size, size, changes[i].weight)
                store(record + 2 * size, self.layout.parent_bytes, parent)
        return 0

    cdef inline char* next_record(self, char* pages, uint32_t node) noexcept nogil:
        """Count one more record for `node`, and return its place."""
        cdef uint64_t offset = entry_offset(&self.layout, node)
        cdef uint32_t* header = <uint32_t*>(pages + offset)
        cdef char* room = pages + offset // PAGE * PAGE + (header[0] >> 12 & FIELD)
        cdef uint32_t count = header[0] & FIELD
        if count != ELSEWHERE:
            header[0] += 1
            return room + count * record_bytes(&self.layout)
        count = load(room + 8, 4)
        store(room + 8, 4, count + 1)
        return pages + self.home_bytes + overflow_offset(&self.layout, load(room, 8) + count)


cdef uint32_t bytes_for(count) except 0:
    """How many bytes hold every number below `count`."""
    return (max(count - 1, 1).bit_length() + 7) // 8
