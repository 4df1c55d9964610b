cimport cython
from libc.stdint cimport uint64_t

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.page_tree cimport TreePage

cdef enum Scope:
    QUICK  # The leaves of a large file are put off.
    THOROUGH  # Every leaf, and the header of each page of data, which reads the whole file.


@cython.final
cdef class Walk:
    cdef object file, meta
    cdef str path
    cdef cython.pymutex mutex
    # A bit for each page: whether something uses it, and whether it is a leaf that was put off.
    cdef Vector claimed, put_off
    cdef Scope scope
    cdef uint64_t commit, page_size, pages, file_pages, entries, last_key
    cdef bint in_free_list, reads_leaves

    cdef bint is_put_off(self, uint64_t number) noexcept nogil
    cdef int verify_leaf(self, const char* page, TreePage leaf, bint is_ours) except -1 nogil
    cdef uint64_t free_list(self) except? 0
    cdef uint64_t latest_freed(self, meta) except? 0
    cdef int tree(self, tree) except -1
    cdef int visit(self, TreePage place, int height) except -1
    cdef Py_ssize_t count_nodes(self, const char* page, uint64_t number, bint leaf) except -1 nogil
    cdef int check_keys(
        self, const char* page, Py_ssize_t count, TreePage place, bint leaf
    ) except -1 nogil
    cdef uint64_t key(self, const char* page, Py_ssize_t index) noexcept nogil
    cdef int value(self, const char* node, uint64_t leaf) except -1
    cdef bint is_free(self, uint64_t first, uint64_t count, uint64_t limit) noexcept nogil
    cdef int claim(self, uint64_t first, uint64_t count, uint64_t limit) except -1 nogil
    cdef bytes read(self, uint64_t number, uint64_t offset, uint64_t size)
    cdef int foreign(self) except -1 nogil
    cdef int fail(self, uint64_t number, const char* fault) except -1 nogil


cdef bint is_overflow_header(const char* page, uint64_t number, uint64_t count) noexcept nogil
cdef int damaged_tree(str path, uint64_t number, const char* fault) except -1 nogil
