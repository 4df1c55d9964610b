"""One committed state of a file, and what is known of its pages, shared by all queries on it.

For each page that has been verified, a snapshot keeps its address, which holds for this commit,
and a fingerprint of its checksum and place, which passes to later ones. A page that is found again
with the same fingerprint is not verified again.

The very next commit takes over the addresses too, if no query still uses them, and forgets only
those in the leaves that it wrote. That costs one comparison for each child of a changed branch.

Invariant: the addresses are used only under a lease on this commit or an earlier one. So every
query takes its own lease, and an idle handle pins nothing.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING
from libc.stdint cimport UINT64_MAX
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from wgsdb.storage.file.mapping cimport Mapping
from wgsdb.storage.file.page_tree cimport (
    NODE, TreePage, child_of, descend, key_at, last_up_to, load, node_at, node_count, page_address,
    value_of, value_size
)

from wgsdb.storage.file.catalog import Catalog
from wgsdb.storage.file.checksums import PAGE_BYTES

cdef uint64_t page_bytes = PAGE_BYTES


@cython.final
cdef class PageTable:
    """A zero for each page of an array, with room to grow. It takes memory only where it is set."""

    def __cinit__(self, uint64_t pages, size_t itemsize):
        self.capacity = pages + pages // 8 + 8
        self.entries = calloc(self.capacity, itemsize)
        if self.entries == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.entries)


cdef PageTable table_in(dict tables, uint32_t array, uint64_t size, size_t itemsize):
    """The table of an array of `size` bytes, which is made or enlarged if need be."""
    cdef uint64_t pages = size // page_bytes + 1
    cdef PageTable old = tables.get(array)
    if old is not None and pages <= old.capacity:
        return old
    cdef PageTable table = PageTable(pages, itemsize)
    if old is not None:
        memcpy(table.entries, old.entries, old.capacity * itemsize)
    tables[array] = table
    return table


@cython.final
cdef class Snapshot:
    def __cinit__(self, Lease lease not None, catalog):
        self.path, self.id, self.tree = lease.mapping.path, lease.id, lease.tree
        self.catalog = catalog
        self.salt = <uint64_t>hash(self.path)  # Keeps two files' pages apart in one meter.
        self.addresses, self.fingerprints, self.unwritten = {}, {}, {}
        self.idle = []

    def retire(self):
        """Stop keeping idle readers, once a newer snapshot has taken over."""
        idle, self.idle = self.idle, None
        for reader in idle or ():
            reader.cache.clear()

    cdef PageTable addresses_of(self, uint32_t array, uint64_t size):
        cdef PageTable table = table_in(self.addresses, array, size, sizeof(char*))
        cdef uint64_t page
        for page, data in self.unwritten.get(array, ()):
            if page < table.capacity:
                (<const char**>table.entries)[page] = PyBytes_AS_STRING(<bytes?>data)
        return table

    cdef PageTable fingerprints_of(self, uint32_t array, uint64_t size):
        return table_in(self.fingerprints, array, size, sizeof(uint32_t))


cdef Snapshot latest_snapshot(Lease lease):
    """The snapshot of the lease's commit, or of a later one, to which the lease then moves."""
    cdef Snapshot snapshot = lease.mapping.snapshot
    if snapshot is None or snapshot.id < lease.id:
        snapshot = install(lease, Snapshot(lease, read_catalog(lease)))
    lease.id, lease.tree = snapshot.id, snapshot.tree
    return snapshot


cdef Snapshot preview_snapshot(Lease lease, catalog, dict pages):
    """A private snapshot of `catalog`, in which `pages`, by key, stand in for the file's."""
    cdef Snapshot snapshot = Snapshot(lease, catalog), published = lease.mapping.snapshot
    cdef uint64_t number
    snapshot.idle = None
    if published is not None:
        snapshot.fingerprints = published.fingerprints
    for key, data in pages.items():
        number = int.from_bytes(key, "big")
        snapshot.unwritten.setdefault(number >> 32, []).append((<uint32_t>number, data))
    return snapshot


cdef object read_catalog(Lease lease):
    cdef const char* node
    cdef const char* value = NULL
    if not lease.id:
        return Catalog()  # Before the first commit, the database is empty.
    if lease.find(0, &node):
        value = value_of(&lease.tree, node)
    return Catalog.decode(None if value == NULL else value[:value_size(node)], lease.mapping.path)


cdef Snapshot install(Lease lease, Snapshot new):
    """Make `new` the mapping's snapshot, unless another thread was quicker."""
    cdef Mapping mapping = lease.mapping
    listed = {array for array, _ in new.catalog.arrays.values()}
    cdef Snapshot old = mapping.snapshot
    if old is not None and old.id >= new.id:
        return old
    # From here on no query can come upon `old`, and only one with a lease can be using it.
    cdef bint is_unused = mapping.leases == 1
    mapping.snapshot = None
    if old is not None:
        new.fingerprints = only(old.fingerprints, listed)
        # Our lease keeps the tree of the commit before its own whole, but no earlier one.
        if is_unused and mapping.locked and new.id == old.id + 1 and old.tree.depth:
            new.addresses = only(old.addresses, listed)
            forget_changes(new, &old.tree, TreePage(new.tree.root, 0, UINT64_MAX), new.tree.depth)
        old.retire()
    if mapping.snapshot is None:
        mapping.snapshot = new
    else:
        new.retire()
    return new


cdef dict only(dict tables, set arrays):
    return {array: table for array, table in tables.copy().items() if array in arrays}


cdef int forget_changes(Snapshot new, const PageTree* old, TreePage place, int height) except -1:
    """Forget the addresses in each leaf under `place` that the `old` tree does not have.

    A commit copies the pages that it changes, so one number in both trees is one subtree.
    """
    cdef const char* page = page_address(&new.tree, place.number)
    cdef const char* old_page = NULL
    cdef uint64_t i, key, index = 0
    cdef TreePage child, old_branch
    cdef PageTable table
    if place.number >= new.tree.pages:
        new.addresses.clear()
        return 0
    for i in range(node_count(&new.tree, page)):
        if height <= 1:
            key = key_at(&new.tree, page, i)
            table = new.addresses.get(key >> 32)
            if table is not None and <uint32_t>key < table.capacity:
                (<const char**>table.entries)[<uint32_t>key] = NULL
            continue
        child = child_of(&new.tree, place, i)
        index += 1
        if not is_child(old, old_page, index, child.number):  # Mostly it is the next one.
            if descend(old, child.low, height, &old_branch):
                old_page = page_address(old, old_branch.number)
                index = last_up_to(old, old_page, child.low)
            if not is_child(old, old_page, index, child.number):
                forget_changes(new, old, child, height - 1)
    return 0


cdef inline bint is_child(
    const PageTree* tree, const char* branch, uint64_t index, uint64_t number
) noexcept:
    if branch == NULL or index >= node_count(tree, branch):
        return False
    return load(node_at(tree, branch, index, NODE), 6) == number
