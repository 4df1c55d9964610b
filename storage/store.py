"""One open file, shared by every handle on it in this process.

LMDB forbids opening a file twice in a process, and using it after a fork.
Invariant: the file stays mapped while any handle or reader uses it.
"""

from __future__ import annotations

import os
import threading

import lmdb

from wgsdb.storage.catalog import Catalog
from wgsdb.storage.environment import open_environment, translate, translated
from wgsdb.storage.errors import NotFound, StorageError
from wgsdb.storage.layout import CATALOG_KEY
from wgsdb.storage.pages import Reader, Snapshot

_stores: dict[tuple[int, int], Store] = {}
_registry_lock = threading.RLock()


class Store:
    """Get one with `attach`, and balance that with `release`."""

    def __init__(self, path: str, key: tuple[int, int]) -> None:
        self.path = path
        self._key = key
        self._environment: lmdb.Environment | None = open_environment(path)
        self._inherited: lmdb.Environment | None = None
        self._snapshot = Snapshot(path, -1, Catalog())
        # One item per handle or reader: appending and popping need no lock.
        self._users: list[None] = []

    @classmethod
    def attach(cls, path: str, create: bool) -> Store:
        if os.path.isdir(path):
            raise StorageError(f"{path} is a folder, not a database")
        path = os.path.realpath(path)
        with _registry_lock, translated(path):
            if not os.path.exists(path):
                if not create:
                    raise NotFound(f"no database at {path}")
                open(path, "ab").close()
            status = os.stat(path)
            if status.st_size == 0 and not create:
                raise StorageError(f"{path} is empty, not a database")
            key = status.st_dev, status.st_ino
            store = _stores.get(key) or _stores.setdefault(key, cls(path, key))
            store._users.append(None)
        try:
            store.read().close()  # Refuse a foreign or newer file now, not at the first query.
        except BaseException:
            store.release()
            raise
        return store

    def release(self) -> None:
        self._users.pop()
        if self._users:
            return
        with _registry_lock:
            if not self._users and _stores.get(self._key) is self:
                del _stores[self._key]
                self._forget_snapshot()
                environment, self._environment = self._environment or self._inherited, None
                if environment is not None:
                    environment.close()

    @property
    def environment(self) -> lmdb.Environment:
        return self._environment or self._reopen()

    def read(self, timeout: float | None = None, catalog: Catalog | None = None) -> Reader:
        """A reader of the latest commit; with `catalog`, of arrays not yet published."""
        self._users.append(None)
        try:
            txn = (self._environment or self._reopen()).begin(None, None, False, True)
            snapshot = self._snapshot
            if catalog is not None:
                snapshot = Snapshot(self.path, txn.id(), catalog)
                snapshot.retire()
            elif snapshot.id != txn.id():
                snapshot.retire()
                snapshot = self._snapshot = Snapshot(self.path, txn.id(), self._catalog(txn))
            return snapshot.reader(txn, self.release, timeout)
        except BaseException as error:
            self.release()
            if isinstance(error, lmdb.Error):
                raise translate(error, self.path) from error
            raise

    def _catalog(self, txn: lmdb.Transaction[memoryview]) -> Catalog:
        if txn.id() == 0:  # Nothing was ever committed: a new, empty database.
            return Catalog()
        return Catalog.decode(txn.get(CATALOG_KEY), self.path)

    def _forget_snapshot(self) -> None:
        self._snapshot.retire()
        self._snapshot = Snapshot(self.path, -1, Catalog())

    def _reopen(self) -> lmdb.Environment:
        with _registry_lock:
            if self._environment is None:
                if _stores.get(self._key) is not self:
                    raise StorageError(f"{self.path} is closed")
                if self._inherited is not None:
                    self._inherited.close()
                    self._inherited = None
                self._forget_snapshot()
                self._environment = open_environment(self.path)
            return self._environment


def _after_fork() -> None:
    global _registry_lock
    _registry_lock = threading.RLock()
    for store in _stores.values():
        store._inherited, store._environment = store._environment or store._inherited, None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
