cimport cython
from libc.stdint cimport uint64_t

from wgsdb.storage.file.lmdb_verify cimport Walk
from wgsdb.storage.file.page_tree cimport PageTree, TreePage


@cython.final
cdef class Mapping:
    cdef readonly object environment, inode, lock_file
    cdef readonly str path
    cdef readonly Py_ssize_t leases
    cdef readonly bint inherited
    cdef public object snapshot, when_idle
    cdef bint locked
    # The leaves that are yet to be verified, if any.
    cdef Walk walk
    # Where the file lies in memory, once it has a commit.
    cdef const char* base
    cdef uint64_t page_size


@cython.final
@cython.no_gc
cdef class Lease:
    cdef readonly Mapping mapping
    cdef object txn
    cdef Walk walk
    # The commit that it reads, and that commit's tree.
    cdef uint64_t id
    cdef PageTree tree

    cpdef end(self)
    cdef int confirm(self) except -1
    cdef int find_leaf(self, uint64_t key, TreePage* leaf) except -1 nogil
    cdef int find(self, uint64_t key, const char** node) except -1 nogil
