"""One open file, shared by every handle on it in this process.

LMDB forbids opening a file twice in a process, and using it after a fork.
Invariant: the file stays mapped while any reader uses it, and is mapped again on demand for as
long as a handle is attached.
"""

from __future__ import annotations

import gc
import os
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import lmdb

from wgsdb.storage.errors import NotFound, StorageError
from wgsdb.storage.file.catalog import Catalog
from wgsdb.storage.file.environment import create_file, map_file, translate, translated
from wgsdb.storage.file.lock import doorway, inode_of, is_open_elsewhere
from wgsdb.storage.file.mapping import Lease, Mapping
from wgsdb.storage.file.pages import Reader, open_preview, open_reader

# How long `alone` waits for this process's queries to end.
DRAIN_SECONDS = 2.0

_stores: weakref.WeakSet[Store] = weakref.WeakSet()
_registry_lock = threading.RLock()


class Store:
    """Get one with `attach`, and balance that with `release`."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._handles = 0
        self._mapping: Mapping | None = None
        # The same mapping, for as long as new readers may take it without the lock.
        self._ready: Mapping | None = None

    @classmethod
    def attach(cls, path: str, create: bool) -> Store:
        if "\0" in path or not path:
            raise StorageError(f"{path!r} cannot name a database")
        if os.path.isdir(path):
            raise StorageError(f"{path} is a folder, not a database")
        path = os.path.realpath(path)
        with _registry_lock, translated(path):
            if not os.path.exists(path):
                if not create:
                    raise NotFound(f"no database at {path}")
                create_file(path)
            if not os.path.isfile(path):
                raise StorageError(f"{path} is not a regular file, so not a database")
            if not create and not os.path.getsize(path):
                raise StorageError(f"{path} is empty, not a database")
            inode = inode_of(path)
            store = next((store for store in _stores if store._serves(path, inode)), cls(path))
            _stores.add(store)
            store._handles += 1
        try:
            store.read().close()  # Refuse a foreign or newer file now, not at the first query.
        except BaseException:
            store.release()
            raise
        return store

    def release(self) -> None:
        with _registry_lock:
            self._handles -= 1
            self._close_if_unused()

    @property
    def environment(self) -> lmdb.Environment:
        """It stays open for as long as the caller has a reader open."""
        with _registry_lock:
            return self._open().environment

    def read(self, timeout: float | None = None) -> Reader:
        """A reader of the latest commit."""
        return open_reader(self._lease(), timeout)

    def preview(self, catalog: Catalog, pages: dict[bytes, bytes]) -> Reader:
        """A reader of a state that is not yet published, with `pages` in place of the file's."""
        return open_preview(self._lease(), catalog, pages)

    @contextmanager
    def pinned(self) -> Iterator[Lease]:
        """A block in which the file stays mapped and no page in use is reused. Reads no page."""
        lease = self._lease()
        try:
            with translated(self.path):
                yield lease
        finally:
            lease.end()

    def forget_pages(self) -> None:
        """Make the next readers find and verify every page anew."""
        mapping = self._mapping
        if mapping is not None and (snapshot := mapping.snapshot) is not None:
            mapping.snapshot = None
            snapshot.retire()

    def require_in_place(self) -> None:
        """Raise unless the path still leads to the file that is open."""
        mapping = self._ready
        if mapping and not (os.path.exists(self.path) and inode_of(self.path) == mapping.inode):
            raise StorageError(f"{self.path} was moved, replaced or deleted; open it again")

    def alone(self, purpose: str, work: Callable[[], None]) -> None:
        """Do `work` while no process has the file open, so that it can be replaced.

        Not a context manager: Ctrl-C could leave its generator suspended with the lock held.
        """
        with _registry_lock, translated(self.path):
            self._ready = None
            if self._mapping is not None and not _drain(self._mapping):
                raise StorageError(
                    f"cannot {purpose} {self.path}: it is in use by a query or a lazy result; "
                    "finish or close those first"
                )
            self._mapping = None
            with doorway(self.path):
                if is_open_elsewhere(self.path):
                    raise StorageError(
                        f"cannot {purpose} {self.path}: it is in use by another process; "
                        "close it there first"
                    )
                work()

    def _serves(self, path: str, inode: tuple[int, int]) -> bool:
        if self._mapping is None or self._mapping.inherited:
            return self.path == path
        return self._mapping.inode == inode

    def _has_open(self, path: str) -> bool:
        mapping = self._mapping
        is_open = mapping is not None and not mapping.inherited and mapping.environment is not None
        return is_open and self.path == path

    def _lease(self) -> Lease:
        try:
            try:
                mapping = self._ready
                lease = mapping.lease() if mapping is not None else None
                return lease or self._lease_in_turn()
            except lmdb.ReadersFullError:
                with _registry_lock:
                    self._open().environment.reader_check()  # Frees the slots of killed readers.
                    return self._lease_in_turn()
        except lmdb.Error as error:
            raise translate(error, self.path) from error

    def _lease_in_turn(self) -> Lease:
        with _registry_lock:
            # The lock does not keep out a signal handler, which may close the last handle.
            while (lease := self._open().lease()) is None:
                pass
            self._close_if_unused()
        return lease

    def _open(self) -> Mapping:
        """The mapping, made anew after a fork or a vacuum. The caller holds the lock."""
        mapping = self._mapping
        if mapping is None or not self._has_open(self.path):
            if not self._handles:
                raise StorageError(f"{self.path} is closed")
            # A file that was here before, and is still open, keeps the old lock file.
            replaced = any(store._has_open(self.path) for store in _stores)
            with translated(self.path), doorway(self.path):
                mapping = self._mapping = map_file(self.path, replaced, len(_stores) - 1)
        self._ready = mapping
        return mapping

    def _close_if_unused(self) -> None:
        with _registry_lock:
            mapping = self._mapping
            if mapping is not None:
                mapping.when_idle = None if self._handles else self._close_if_unused
                if not self._handles and mapping.close() and self._mapping is mapping:
                    self._mapping = self._ready = None


def is_open_here(path: str) -> bool:
    """Whether this process has a database open under the real path `path`."""
    with _registry_lock:
        return any(
            store._has_open(path) or (store.path == path and store._handles) for store in _stores
        )


def _drain(mapping: Mapping) -> bool:
    """Close a mapping once its leases have ended, unless that takes too long."""
    if mapping.leases:
        gc.collect()  # Results that were dropped may lie in cycles.
    deadline = time.monotonic() + DRAIN_SECONDS
    while not mapping.close():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.002)
    return True


def _after_fork() -> None:
    global _registry_lock
    _registry_lock = threading.RLock()
    for store in _stores:
        store._ready = None
        if store._mapping is not None:
            store._mapping.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
