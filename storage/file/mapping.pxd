cimport cython

from wgsdb.storage.file.oscache cimport ReadAhead


@cython.final
cdef class Mapping:
    cdef readonly object environment, inode
    cdef readonly str path
    cdef readonly Py_ssize_t leases
    cdef readonly bint inherited
    cdef public object snapshot, when_idle
    cdef bint locked
    # The part of the page tree that is yet to be verified, if any.
    cdef object walk


@cython.final
@cython.no_gc
cdef class Lease:
    cdef readonly Mapping mapping
    cdef readonly object txn, id
    cdef ReadAhead ahead  # None until it is needed.

    cpdef end(self)
    cdef int confirm(self) except -1
