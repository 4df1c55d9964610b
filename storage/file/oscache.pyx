"""The operating system's cache: reading ahead of long queries, forgetting a file, and looking in.

The system's own read-ahead is off, so that a local query reads from disk only the pages that it
uses.
"""

cimport cython

from wgsdb.storage.containers.vector cimport Vector, address

import mmap
import os

from wgsdb.storage.errors import StorageError

cdef extern from *:
    """
    #ifdef _WIN32
    #define wgs_will_need(start, size) ((void)0)
    #define wgs_dont_need(start, size) ((void)0)
    #define wgs_resident(start, size, flags) (-1)
    #else
    #include <sys/mman.h>
    #define wgs_will_need(start, size) madvise((void*)(start), size, MADV_WILLNEED)
    #define wgs_dont_need(start, size) madvise((void*)(start), size, MADV_DONTNEED)
    #define wgs_resident(start, size, flags) mincore(start, size, (void*)(flags))
    #endif
    """
    void wgs_will_need(size_t start, size_t size) noexcept nogil
    void wgs_dont_need(size_t start, size_t size) noexcept nogil
    int wgs_resident(void* start, size_t size, char* flags) noexcept nogil

cdef enum:
    # A query reads ahead once it has fetched this many pages, in windows where it has this many.
    LONG_QUERY = 1024
    DENSE = 6
    WINDOW = 64
    FILE_PAGE = 4096
    OVERFLOW = 4  # The flag of an LMDB page that holds a value.

cdef size_t system_page = mmap.PAGESIZE


@cython.final
cdef class ReadAhead:
    """One query's reading ahead. Unless it is a scan, it wastes at most a tenth of its pages."""

    cdef int note(self, const char** pointers, uint64_t page, uint64_t pages) except -1:
        """After `page` was fetched, perhaps ask for the rest of its window.

        An array is written in order, so its neighbouring pages are mostly neighbours in the file.
        """
        self.fetched += 1
        if self.fetched < LONG_QUERY:
            return 0
        cdef uint64_t other, first = page - page % WINDOW, stop = min(first + WINDOW, pages)
        cdef int64_t missing = 0
        if self.windows is None:
            self.windows = set()
        if <size_t>(pointers + first) in self.windows:
            self.unused -= 1
            return 0
        for other in range(first, stop):
            missing += pointers[other] == NULL
        if not missing or stop - first - missing < DENSE:
            return 0
        if not self.is_scan and 10 * (self.unused + missing) > self.fetched:
            return 0
        self.windows.add(<size_t>(pointers + first))
        self.unused += missing
        cdef size_t start = <size_t>pointers[page] - (page - first) * FILE_PAGE
        with nogil:  # One page more, since LMDB's own lie in between.
            wgs_will_need(start - start % system_page, (stop - first + 1) * FILE_PAGE)
        return 0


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


def cached_pages(str path):
    """How many of the file's pages are in the cache: those with data, and LMDB's own."""
    cdef Py_ssize_t page, data = 0, own = 0
    cdef const char* header
    cdef Vector flags
    with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        flags = Vector(1, -(-len(mapped) // mmap.PAGESIZE))
        if wgs_resident(address(mapped), len(mapped), flags.data):
            raise StorageError("this operating system does not tell which pages it has cached")
        mapped.madvise(mmap.MADV_RANDOM)
        for page in range(flags.size):
            if flags.data[page] & 1:
                header = <const char*>address(mapped) + page * system_page
                # The later pages of a long value have no header.
                if (<const uint64_t*>header)[0] == <uint64_t>page and not header[10] & OVERFLOW:
                    own += 1
                else:
                    data += 1
    return data, own
