"""A file mapped into memory, and the leases that keep it so.

This is compiled so that neither Ctrl-C nor another thread can come between a check and its
consequence: both need Python code to be running.
Invariant: the file is unmapped only while no lease is out, and never by a forked child.
"""

cimport cython
from cpython.ref cimport Py_INCREF

from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.file.lmdb_verify cimport damaged_tree
from wgsdb.storage.file.page_tree cimport HEADER, LEAF, NODE, descend, find_node, load, page_address

from wgsdb.storage.errors import CorruptError, StorageError
from wgsdb.storage.file.lmdb_verify import verify_file
from wgsdb.storage.file.lock import inode_of

cdef enum:
    SMALLEST_PAGE = 4096
    # Where the file's two header pages keep the facts of a commit.
    DEPTH_AT = 94
    ROOT_AT = 128
    LAST_PAGE_AT = 136
    COMMIT_AT = 144

cdef extern from *:
    """
    #define wgs_load_shared(place) (*(const volatile uint64_t*)(place))
    """
    # A read that the compiler may not skip, of what another process may be writing.
    uint64_t load_shared "wgs_load_shared"(const char* place) noexcept nogil


@cython.final
cdef class Mapping:
    """`when_idle`, if set, is called each time that the last lease ends."""

    def __cinit__(self, str path, environment, inode, Walk walk, lock_file):
        self.walk = walk
        self.lock_file = lock_file
        self.page_size = environment.stat()["psize"]
        self.path = path
        self.environment = environment
        self.inode = inode
        self.locked = environment.flags()["lock"]

    def lease(self):
        """A read transaction on the latest commit, or None if this mapping is out of use."""
        cdef Lease lease = Lease.__new__(Lease)
        if self.environment is None or self.inherited:
            return None
        lease.mapping = self
        self.leases += 1
        lease.txn = self.environment.begin(None, None, False, True)
        lease.id, lease.walk = lease.txn.id(), self.walk
        if lease.id:
            if self.base == NULL:
                self.base = find_base(self, lease.txn)
            read_header(lease)
        return lease

    def disown(self):
        """Note that this process is a forked child, which must leave LMDB's objects alone.

        Closing or dropping them would end the parent's transactions in the shared lock file,
        or wait for ever for threads that the child does not have.
        """
        self.inherited = True
        Py_INCREF(self.environment)
        if self.lock_file is not None:
            self.lock_file.disown()

    def close(self):
        """Unmap the file unless a lease is out. Returns whether the mapping is out of use."""
        if self.inherited:
            return True
        if self.leases:
            return False
        environment, self.environment = self.environment, None
        lock_file, self.lock_file = self.lock_file, None
        snapshot, self.snapshot, self.when_idle = self.snapshot, None, None
        if environment is not None:
            environment.close()
        if lock_file is not None:
            lock_file.close()
        if snapshot is not None:
            snapshot.retire()
        return True


@cython.final
@cython.no_gc
cdef class Lease:
    """One read transaction, which keeps its commit and every later one from being overwritten.

    It ends with `end`, or when it is dropped.
    """

    def __dealloc__(self):
        if self.mapping is not None:
            self.txn = None
            give_back(self.mapping)

    cpdef end(self):
        mapping, txn = self.mapping, self.txn
        self.mapping = self.txn = None
        if mapping is not None and not mapping.inherited:
            try:
                txn.abort()
            finally:
                give_back(mapping)

    cdef int confirm(self) except -1:
        """Raise unless the pages of this lease are still its own."""
        cdef Mapping mapping = self.mapping
        if mapping.inherited:
            raise StorageError("this result belongs to the parent process; ask again in this one")
        # A writer cannot see a reader that has no lock, and spares only the last two commits.
        if not mapping.locked and mapping.environment.info()["last_txnid"] > self.id + 1:
            raise StorageError(
                f"{mapping.path} changed during the query; to read beside a writer, this process "
                f"must be allowed to write {mapping.path}-lock, and have a process id of its own"
            )
        return 0

    cdef int find_leaf(self, uint64_t key, TreePage* leaf) except -1 nogil:
        """Find the leaf for `key` and see that it is verified. Returns 0 if the tree is empty."""
        cdef const char* page
        if not self.tree.depth:
            return 0
        if not descend(&self.tree, key, 1, leaf):
            damaged_tree(self.mapping.path, leaf.number, "lies outside the file")
        while self.walk is not None and self.walk.is_put_off(leaf.number):
            page = page_address(&self.tree, leaf.number)
            if not self.walk.verify_leaf(page, leaf[0], self.walk.commit >= self.id):
                with gil:
                    renew_walk(self)
        return 1

    cdef int find(self, uint64_t key, const char** node) except -1 nogil:
        """Find the node of a verified leaf for `key`. Returns 0 if there is none."""
        cdef TreePage leaf
        node[0] = find_node(&self.tree, leaf, key) if self.find_leaf(key, &leaf) else NULL
        return node[0] != NULL


cdef int renew_walk(Lease lease) except -1:
    """Replace a walk that later commits have outdated by one of the latest commit."""
    cdef Mapping mapping = lease.mapping
    if mapping.walk is lease.walk:
        try:
            is_in_place = inode_of(mapping.path) == mapping.inode
            mapping.walk = verify_file(mapping.path) if is_in_place else None
        except OSError:
            mapping.walk = None  # The file has lost its name, and the checksums must do.
    lease.walk = mapping.walk
    return 0


cdef const char* find_base(Mapping mapping, txn) except NULL:
    """Where LMDB has mapped the file. It does not say, but the first leaf knows its own number."""
    cursor = txn.cursor()
    if not cursor.first():
        raise CorruptError(f"{mapping.path} is not a wgsdb database: it has no catalog")
    cdef size_t node = <size_t>address(cursor.key()) - NODE
    cdef size_t offset = node % SMALLEST_PAGE
    cdef const char* page
    while offset < mapping.page_size:
        page = <const char*>(node - offset)
        if load(page + 10, 2) == LEAF and load(page + HEADER, 2) == offset:
            return page - load(page, 8) * mapping.page_size
        offset += SMALLEST_PAGE
    raise CorruptError(f"{mapping.path} is damaged: its page tree cannot be read")


cdef void read_header(Lease lease) noexcept:
    """Set the lease's tree. If its header is already overwritten, move on to a later commit."""
    cdef PageTree* tree = &lease.tree
    cdef const char* header
    tree.base, tree.page_size = lease.mapping.base, lease.mapping.page_size
    while True:
        header = page_address(tree, lease.id % 2)
        tree.root, tree.depth = load_shared(header + ROOT_AT), load(header + DEPTH_AT, 2)
        tree.pages = load_shared(header + LAST_PAGE_AT) + 1
        if load_shared(header + COMMIT_AT) <= lease.id:
            return
        lease.id = load_shared(header + COMMIT_AT) - 1


cdef int give_back(Mapping mapping) except -1:
    mapping.leases -= 1
    if not mapping.leases and mapping.when_idle is not None:
        mapping.when_idle()
    return 0
