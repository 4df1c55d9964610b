"""Verifying what a commit is about to change, since LMDB trusts the pages that it rewrites.

Storing a page rewrites its leaf, and frees the old page by that page's own header. Deleting pages
also merges leaves with their neighbours, so every leaf is verified first.
Invariant: the caller holds the write lock, and its lease is on the latest commit.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport UINT64_MAX, uint64_t

from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.lmdb_verify cimport damaged_tree, is_overflow_header
from wgsdb.storage.file.mapping cimport Lease
from wgsdb.storage.file.oscache cimport add_request, new_requests, send_requests
from wgsdb.storage.file.page_tree cimport (
    HEADER, KEY, NODE, TreePage, descend, is_overflow, key_at, load, node_at, node_count,
    overflow_pages, page_address, value_of
)

cdef enum:
    LEAVES_AHEAD = 256


def verify_for_storing(Lease lease not None, keys):
    """Raise `CorruptError` unless values can safely be stored under `keys`."""
    cdef const char* node
    for key in keys:
        if lease.find(int.from_bytes(key, "big"), &node):
            verify_header(lease, node)


def verify_for_deleting(Lease lease not None, uint64_t array):
    """Raise `CorruptError` unless the pages of `array` can safely be deleted."""
    cdef uint64_t i, key = array << 32
    cdef Vector requests = new_requests()
    cdef const char* page
    cdef TreePage leaf
    verify_every_leaf(lease)
    while key >> 32 == array and lease.find_leaf(key, &leaf):
        page = page_address(&lease.tree, leaf.number)
        nodes = [
            i for i in range(node_count(&lease.tree, page))
            if key_at(&lease.tree, page, i) >> 32 == array
        ]
        for i in nodes:
            add_request(requests, value_of(&lease.tree, node_at(&lease.tree, page, i, NODE)), 1)
        send_requests(requests)
        for i in nodes:
            verify_header(lease, node_at(&lease.tree, page, i, NODE))
        PyErr_CheckSignals()
        key = leaf.high


def unlisted_arrays(Lease lease not None, listed):
    """The ids of the arrays that have pages in the file, and are not among `listed`."""
    cdef uint64_t key, array = 1
    found = []
    while True:
        while array in listed:
            array += 1
        if (key := first_key_from(lease, array << 32)) == UINT64_MAX:
            return found
        array = key >> 32
        if array not in listed:
            found.append(array)
            array += 1


cdef uint64_t first_key_from(Lease lease, uint64_t key) except? 0:
    cdef TreePage leaf
    cdef const char* page
    cdef uint64_t i
    while key != UINT64_MAX and lease.find_leaf(key, &leaf):
        page = page_address(&lease.tree, leaf.number)
        for i in range(node_count(&lease.tree, page)):
            if key_at(&lease.tree, page, i) >= key:
                return key_at(&lease.tree, page, i)
        key = leaf.high
    return UINT64_MAX


cdef int verify_header(Lease lease, const char* node) except -1:
    if not is_overflow(node):
        return 0
    cdef const char* value = value_of(&lease.tree, node)
    cdef uint64_t number = load(node + NODE + KEY, 8)
    cdef uint64_t count = overflow_pages(lease.tree.page_size, node)
    if value == NULL or not is_overflow_header(value - HEADER, number, count):
        damaged_tree(lease.mapping.path, number, "has the wrong header")
    return 0


cdef int verify_every_leaf(Lease lease) except -1:
    cdef uint64_t _, key = 0, requested = 0
    cdef Vector requests = new_requests()
    cdef TreePage leaf
    while lease.walk is not None and key != UINT64_MAX:
        if key >= requested:
            for _ in range(LEAVES_AHEAD):
                if requested != UINT64_MAX and descend(&lease.tree, requested, 1, &leaf):
                    add_request(
                        requests, page_address(&lease.tree, leaf.number), lease.tree.page_size
                    )
                    requested = leaf.high
            send_requests(requests)
            PyErr_CheckSignals()
        key = leaf.high if lease.find_leaf(key, &leaf) else UINT64_MAX
    lease.walk = lease.mapping.walk = None
    return 0
