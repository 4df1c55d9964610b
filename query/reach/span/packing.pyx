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

import numpy as np

# Fewer nodes to a page means fewer stubs to follow, but more space unused. This much may be.
cdef double SLACK = 0.15


@cython.final
cdef class SpanPages:
    """The pages for a finished sweep over `distinct` weights. `size` is their bytes."""

    cdef readonly SpanLayout layout
    cdef readonly uint64_t size
    cdef object sweep
    cdef uint64_t nodes, home_bytes
    cdef char* overflow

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
            overflow = self.allot(NULL, 0, self.nodes, 0)
            self.size = self.home_bytes + overflow_offset(&self.layout, overflow)
            if self.size <= allowed or per_page >= most:
                break
            per_page += 1 + per_page // 32

    def write(self, writer, str prefix, scratch, progress):
        """Fill and store the home pages of one bucket of the sweep's log after another."""
        cdef uint64_t per_page = self.layout.per_page, done = 0, overflow = 0
        overflow_array = scratch.in_order(self.size - self.home_bytes, np.uint8)
        self.overflow = <char*>address(overflow_array)
        log, shared = self.sweep.log, np.zeros(0, np.uint8)  # The page that two buckets share.
        for bucket in range(log.count):
            progress("writing the index", bucket, log.count)
            stop = min((bucket + 1) << self.sweep.shift, self.nodes)
            pages = np.zeros(((stop + per_page - 1) // per_page - done) * PAGE, np.uint8)
            pages[:len(shared)] = shared
            first = (done + len(shared) // PAGE) * per_page
            overflow = self.allot(<char*>address(pages) + <int>len(shared), first, stop, overflow)
            for block in log.blocks(bucket):
                self.deal(<char*>address(pages), done * per_page, block)
            full = len(pages) // PAGE if stop == self.nodes else stop // per_page - done
            writer.append(prefix + "/homes", pages[:full * PAGE])
            done, shared = done + full, pages[full * PAGE:]
        writer.append(prefix + "/overflow", overflow_array)

    cdef int64_t allot(
        self, char* pages, uint64_t first, uint64_t last, uint64_t overflow
    ) except -1:
        """Give each node its room, and unless `pages` is NULL an entry with no records yet.

        It does the pages from that of node `first`, which starts one, to that of `last - 1`.
        Returns how many records overflow, with the `overflow` of the pages before.
        """
        cdef const uint32_t* counts = <const uint32_t*>address(self.sweep.counts, 4)
        cdef const uint8_t* grades = <const uint8_t*>address(self.sweep.grades)
        cdef const char* shortcuts = <const char*>address(self.sweep.shortcuts)
        cdef uint64_t node, stop, size, offset, spare
        cdef uint64_t record = record_bytes(&self.layout), width = self.layout.entry_bytes - 4
        cdef uint32_t header
        cdef char* entry
        with nogil:
            while first < last:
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
                            memcpy(pages + offset, &overflow, 8)
                        overflow += counts[node]
                        header, size = header | ELSEWHERE, STUB
                    spare -= size - min(size, <uint64_t>STUB)
                    offset += size
                    if pages != NULL:
                        entry = pages + (node - first) * self.layout.entry_bytes
                        memcpy(entry, &header, 4)
                        memcpy(entry + 4, shortcuts + node * width, width)
                first = stop
                if pages != NULL:
                    pages += PAGE
        return overflow

    cdef int deal(self, char* pages, uint32_t first, block) except -1:
        """Append each change to its node's records. `pages` start with that of node `first`."""
        cdef const Relink* changes = <const Relink*>address(block)
        cdef Py_ssize_t i, count = len(block) // sizeof(Relink)
        cdef const uint8_t* grades = <const uint8_t*>address(self.sweep.grades)
        cdef uint32_t size = self.layout.rank_bytes
        cdef char* record
        cdef uint64_t parent
        with nogil:
            for i in range(count):
                if i + 8 < count:
                    prefetch(pages + entry_offset(&self.layout, changes[i + 8].node - first))
                    prefetch(&grades[changes[i + 8].parent])
                parent = <uint64_t>changes[i].parent << 8 | grades[changes[i].parent]
                record = self.next_record(pages, changes[i].node - first)
                store(record, size, changes[i].level)
                store(record + size, size, changes[i].weight)
                store(record + 2 * size, self.layout.parent_bytes, parent)
        return 0

    cdef inline char* next_record(self, char* pages, uint32_t node) noexcept nogil:
        """Count one more record for the `node`-th node of `pages`, and return its place."""
        cdef uint64_t offset = entry_offset(&self.layout, node)
        cdef uint32_t* header = <uint32_t*>(pages + offset)
        cdef char* room = pages + offset // PAGE * PAGE + (header[0] >> 12 & FIELD)
        cdef uint32_t count = header[0] & FIELD
        if count != ELSEWHERE:
            header[0] += 1
            return room + count * record_bytes(&self.layout)
        memcpy(&count, room + 8, 4)
        store(room + 8, 4, count + 1)
        return self.overflow + overflow_offset(&self.layout, load(room, 8) + count)


cdef uint32_t bytes_for(count) except 0:
    """How many bytes hold every number below `count`."""
    return (max(count - 1, 1).bit_length() + 7) // 8
