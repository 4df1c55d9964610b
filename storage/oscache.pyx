"""Advice to the operating system's cache: read ahead of long scans, and forget a file.

Read-ahead is off, so that a local query reads from disk only the pages that it uses.
"""

import os

from wgsdb.storage.errors import StorageError

cdef extern from *:
    """
    #ifdef _WIN32
    #define wgs_will_need(start, size) ((void)0)
    #define wgs_dont_need(start, size) ((void)0)
    #else
    #include <sys/mman.h>
    #define wgs_will_need(start, size) madvise((void*)(start), size, MADV_WILLNEED)
    #define wgs_dont_need(start, size) madvise((void*)(start), size, MADV_DONTNEED)
    #endif
    """
    void wgs_will_need(size_t start, size_t size) noexcept nogil
    void wgs_dont_need(size_t start, size_t size) noexcept nogil

cdef enum:
    WINDOW = 64
    FILE_PAGE = 4096
    LARGEST_PAGE = 16384


cdef void read_around(const char** pointers, uint64_t page, uint64_t pages) noexcept:
    """Ask for the rest of the window that `page` lies in, once enough of it has been wanted.

    An array is written in order, so its neighbouring pages are mostly neighbours in the file.
    """
    cdef uint64_t other, first = page - page % WINDOW, stop = min(first + WINDOW, pages)
    cdef int wanted = 0
    for other in range(first, stop):
        wanted += pointers[other] != NULL
    cdef size_t start = <size_t>pointers[page] - (page - first) * FILE_PAGE
    if wanted == 6 or wanted == 24:
        with nogil:
            wgs_will_need(start - start % LARGEST_PAGE, (stop - first + 4) * FILE_PAGE)


def evict(str path):
    """Empty the cache of a file. It keeps pages that are mapped, so ours are let go of first."""
    if not hasattr(os, "posix_fadvise") or not os.path.exists("/proc/self/maps"):
        raise StorageError("this operating system cannot empty its cache of one file")
    with open(path, "rb") as file, open("/proc/self/maps", "rb") as maps:
        inode = b"%d" % os.fstat(file.fileno()).st_ino
        for line in maps.readlines():
            addresses, mode, _, _, number = line.split()[:5]
            if number == inode and mode == b"r--s":
                start, stop = [int(address, 16) for address in addresses.split(b"-")]
                wgs_dont_need(start, stop - start)
        os.fdatasync(file.fileno())  # Nor does it forget what is yet to be written.
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
