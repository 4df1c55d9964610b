"""A file mapped into memory, and the leases that keep it so.

This is compiled so that neither Ctrl-C nor another thread can come between a check and its
consequence: both need Python code to be running.
Invariant: the file is unmapped only while no lease is out, and never by a forked child.
"""

cimport cython
from cpython.ref cimport Py_INCREF

from wgsdb.storage.errors import StorageError


@cython.final
cdef class Mapping:
    """`when_idle`, if set, is called each time that the last lease ends."""

    def __cinit__(self, str path, environment, inode, walk):
        self.walk = walk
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
        lease.id = lease.txn.id()
        return lease

    def disown(self):
        """Note that this process is a forked child, which must leave LMDB's objects alone.

        Closing or dropping them would end the parent's transactions in the shared lock file,
        or wait for ever for threads that the child does not have.
        """
        self.inherited = True
        Py_INCREF(self.environment)

    def close(self):
        """Unmap the file unless a lease is out. Returns whether the mapping is out of use."""
        if self.inherited:
            return True
        if self.leases:
            return False
        environment, self.environment = self.environment, None
        snapshot, self.snapshot, self.when_idle = self.snapshot, None, None
        if environment is not None:
            environment.close()
        if self.walk is not None:
            self.walk.close()
        if snapshot is not None:
            snapshot.retire()
        return True


@cython.final
@cython.no_gc
cdef class Lease:
    """One read transaction. It ends with `end`, or when it is dropped."""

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
                f"{mapping.path} changed during the query; to read beside a writer, "
                f"this process must be allowed to write {mapping.path}-lock"
            )
        return 0


cdef int give_back(Mapping mapping) except -1:
    mapping.leases -= 1
    if not mapping.leases and mapping.when_idle is not None:
        mapping.when_idle()
    return 0
