cimport cython
from libc.stdint cimport uint32_t, uint64_t

from wgsdb.storage.file.mapping cimport Lease
from wgsdb.storage.file.page_tree cimport PageTree


@cython.final
cdef class PageTable:
    cdef void* entries
    cdef uint64_t capacity


@cython.final
cdef class Snapshot:
    cdef object catalog
    cdef str path
    cdef uint64_t id, salt
    cdef PageTree tree
    # By array id, a table of its pages' addresses, and one of their fingerprints.
    cdef dict addresses, fingerprints
    # Of a writer's preview: by array id, the pages that it has in memory.
    cdef dict unwritten
    cdef list idle

    cdef PageTable addresses_of(self, uint32_t array, uint64_t size)
    cdef PageTable fingerprints_of(self, uint32_t array, uint64_t size)


cdef Snapshot latest_snapshot(Lease lease)
cdef Snapshot preview_snapshot(Lease lease, catalog, dict pages)
