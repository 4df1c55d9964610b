from libc.stdint cimport uint64_t


cdef void read_around(const char** pointers, uint64_t page, uint64_t pages) noexcept
