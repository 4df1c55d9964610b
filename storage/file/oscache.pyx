"""The operating system's cache: asking for pages ahead, forgetting a file, and looking in.

The system's own read-ahead is off, so that a local query reads from disk only the pages that it
uses.
"""

from libc.stdint cimport int64_t, uint64_t

from wgsdb.storage.containers.sorting cimport Entry, sort_entries
from wgsdb.storage.containers.vector cimport address, push
from wgsdb.storage.file.page_tree cimport OVERFLOW, load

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
    PAGE_SIZE_AT = 40  # In the file's header.
    # Linux cuts a request down to what the device reads at once, which is at least this.
    LONGEST_REQUEST = 128 << 10

cdef size_t system_page = mmap.PAGESIZE


cdef Vector new_requests():
    return Vector(sizeof(Entry))


cdef int add_request(Vector requests, const char* start, size_t size) except -1 nogil:
    """Note some mapped bytes that will be needed soon. NULL is passed over."""
    cdef size_t before = <size_t>start % system_page
    if start != NULL:
        (<Entry*>push(requests))[0] = Entry(<int64_t><size_t>(start - before), before + size)
    return 0


cdef int send_requests(Vector requests) except -1 nogil:
    """Have the system start to read what was noted, neighbouring pages in one request."""
    cdef const Entry* spans = <const Entry*>requests.data
    cdef Py_ssize_t i = 0
    cdef size_t start, stop
    sort_entries(<Entry*>requests.data, requests.size)
    while i < requests.size:
        start = stop = spans[i].key
        while i < requests.size and <size_t>spans[i].key <= stop and stop - start < LONGEST_REQUEST:
            stop = max(stop, spans[i].key + spans[i].item)
            stop += -stop % system_page
            i += 1
        wgs_will_need(start, stop - start)
    requests.size = 0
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
    cdef uint64_t page, page_size, data = 0, own = 0
    cdef const char* header
    cdef Vector flags
    with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        flags = Vector(1, -(-len(mapped) // mmap.PAGESIZE))
        if wgs_resident(address(mapped), len(mapped), flags.data):
            raise StorageError("this operating system does not tell which pages it has cached")
        mapped.madvise(mmap.MADV_RANDOM)
        page_size = load(<const char*>address(mapped) + PAGE_SIZE_AT, 4)
        for page in range(len(mapped) // page_size):
            if flags.data[page * page_size // system_page] & 1:
                header = <const char*>address(mapped) + page * page_size
                # The later pages of a long value have no header.
                if load(header, 8) == page and not header[10] & OVERFLOW:
                    own += 1
                else:
                    data += 1
    return data, own
