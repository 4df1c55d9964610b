"""All-or-nothing changes to arrays and the catalog.

Pages of new arrays go to disk in batches as they fill, where no reader can find them.
Changed pages of published arrays wait in memory. The last commit writes those and the
catalog together. Whatever an interrupted writer left behind, the next one reclaims.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, Self

from wgsdb.storage.changes import Changes
from wgsdb.storage.errors import StorageError
from wgsdb.storage.file.catalog import Catalog, IndexInfo
from wgsdb.storage.file.checksums import CATALOG_KEY, CHECKSUM_BYTES, PAGE_BYTES, page_key, seal
from wgsdb.storage.file.environment import DRAFT, remove_database, translated, why_read_only
from wgsdb.storage.file.lock import WAIT_SECONDS, lock_for_writing
from wgsdb.storage.file.meter import count_written
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.store import Store
from wgsdb.storage.file.write_checks import unlisted_arrays, verify_for_deleting, verify_for_storing

# LMDB keeps a transaction's pages on the heap, so bulk work is committed this often.
BATCH_PAGES = 8192
DELETED_PER_COMMIT = 8 * BATCH_PAGES


class Writer:
    """Use in a `with` block, which commits unless it raises.

    `reader` sees the state before the change; `catalog` is the state being made.
    """

    def __init__(
        self,
        store: Store,
        wait: float = WAIT_SECONDS,
        lock: bool = True,
        before_commit: Callable[[Writer], None] | None = None,
    ) -> None:
        """Wait up to `wait` seconds for the write lock, unless the caller holds it already.

        `before_commit` makes the last changes. If it raises, nothing is published.
        """
        self.path = store.path
        self.changes = Changes()
        self.committed = False
        self._before_commit = before_commit
        self._store = store
        self._process = os.getpid()
        self._abandoned = self._closed = False
        store.require_in_place()
        with translated(store.path):
            self._lock = lock_for_writing(store.path, wait) if lock else None
        try:
            self._recover()
            self.reader = store.read()
            self.catalog = Catalog.decode(self.reader.catalog.encode(), store.path)
        except BaseException:
            self._unlock()
            raise
        self._first_new = self.catalog.next_array
        self._reclaimed = False
        self._open_pages: dict[bytes, bytearray] = {}
        self._batch: dict[bytes, bytes] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        self.close(commit=kind is None)

    def close(self, commit: bool) -> None:
        """Publish the changes or forget them, and let the next writer in."""
        if os.getpid() != self._process:  # A forked child leaves the parent's work alone.
            return self.require_own_process() if commit else None
        leaves_garbage = True
        try:
            if commit and not self._abandoned:
                if self._before_commit is not None:
                    self._before_commit(self)
                self.catalog.version += 1
                self._commit(self._sealed(list(self._open_pages)), self.catalog)
                leaves_garbage = not self._drops_nothing()
        except BaseException as error:
            self._note_outcome(error)
            raise
        finally:
            self._clear_up(leaves_garbage)

    def require_own_process(self) -> None:
        if os.getpid() != self._process:
            raise StorageError("this transaction belongs to the parent process")

    def abandon(self) -> None:
        """Give up reading and writing, but keep the lock."""
        self._abandoned = True
        self.reader.close()

    def create(self, name: str) -> None:
        """Make `name` a new, empty array, in place of any array of that name."""
        self.catalog.arrays[name] = self.catalog.next_array, 0
        self.catalog.next_array += 1

    def drop(self, prefix: str) -> None:
        """Remove the array `prefix` and those named `prefix/...`."""
        for name in list(self.catalog.arrays):
            if name == prefix or name.startswith(prefix + "/"):
                del self.catalog.arrays[name]
                self.catalog.edited.pop(name.removesuffix("/slots"), None)

    def new_prefix(self, structure: str) -> str:
        """A name within `structure` that was never used before."""
        self.catalog.next_array += 1
        return f"{structure}/{self.catalog.next_array - 1}"

    def drop_index(self, index: IndexInfo) -> None:
        self.catalog.indexes.remove(index)
        self.drop(index.prefix)

    def append(self, name: str, data: Any) -> None:
        """Add a contiguous buffer to the end of an array, which is created if need be."""
        self.write(name, self.catalog.size(name), data)

    def write(self, name: str, offset: int, data: Any) -> None:
        """Put a contiguous buffer at `offset`, which is at most the array's size."""
        view = memoryview(data)
        if not view.nbytes:
            return
        view = view.cast("B")
        if name not in self.catalog.arrays:
            self.create(name)
        array, size = self.catalog.arrays[name]
        assert offset <= size, "arrays have no holes"
        done = 0
        while done < len(view):
            page, start = divmod(offset + done, PAGE_BYTES)
            part = view[done : done + PAGE_BYTES - start]
            key = page_key(array, page)
            done += len(part)
            if len(part) < PAGE_BYTES or array < self._first_new:
                self.page(name, page)[start : start + len(part)] = part
                if array < self._first_new or start + len(part) < PAGE_BYTES:
                    continue
                part = memoryview(self._open_pages[key])
            self._open_pages.pop(key, None)
            self._batch[key] = seal(key, part)
            if len(self._batch) >= BATCH_PAGES:
                self._commit(())
        self.catalog.arrays[name] = array, max(size, offset + done)

    def read(self, name: str, offset: int, size: int) -> bytes:
        """Bytes of an array, with this writer's changes."""
        if not size:
            return b""
        first, start = divmod(offset, PAGE_BYTES)
        if start + size <= PAGE_BYTES:
            array = self.catalog.arrays[name][0]
            page = self._open_pages.get(page_key(array, first))
            if page is not None:
                return bytes(page[start : start + size])
            if array < self._first_new:
                return self.reader.array(name).read(offset, size)
        pages = range(first, -(-(offset + size) // PAGE_BYTES))
        return b"".join(self._page(name, page) for page in pages)[start : start + size]

    def page(self, name: str, page: int) -> bytearray:
        """A page of an array, to change in place until the next call on this writer."""
        key = page_key(self.catalog.arrays[name][0], page)
        if key not in self._open_pages:
            self._open_pages[key] = bytearray(self._page(name, page))
        return self._open_pages[key]

    def preview(self) -> Reader:
        """A reader of the state being made, as it is now. It writes nothing to the file."""
        unsealed = bytes(CHECKSUM_BYTES)  # Kernels may read a word that runs into the checksum.
        pages = self._batch | {
            key: b"".join((page, unsealed)) for key, page in self._open_pages.items()
        }
        return self._store.preview(Catalog.decode(self.catalog.encode(), self.path), pages)

    def _clear_up(self, leaves_garbage: bool) -> None:
        """Free the space that is no longer needed, and unlock. No error changes the outcome."""
        was_open, self._closed = not self._closed, True
        try:
            with suppress(Exception):  # The next writer reclaims the space.
                self.reader.close()
                if was_open and self._reclaimed and leaves_garbage:
                    self._reclaim()
        except BaseException as error:
            self._note_outcome(error)
            raise
        finally:
            self._unlock()

    def _note_outcome(self, error: BaseException) -> None:
        """Say so if `error` came after the commit. Ctrl-C may come before we hear of that."""
        if self._reclaimed and not (self.committed or self._closed):  # So we still hold the lock.
            with suppress(StorageError), self._store.read() as reader:
                self.committed = reader.catalog.version > self.reader.catalog.version
        if self.committed:
            error.add_note("the change had been committed, and is stored")

    def _unlock(self) -> None:
        if self._lock is not None:
            self._lock.release()

    def _recover(self) -> None:
        """Clear up after processes that died."""
        with self._store.pinned() as lease:
            environment, lock_file = lease.mapping.environment, lease.mapping.lock_file
            if environment.flags()["readonly"]:
                raise StorageError(f"{self.path} is read-only{why_read_only(lease.mapping)}")
            if lock_file is not None:
                lock_file.release_dead_writer(environment.info()["last_txnid"])
            environment.reader_check()
            # A commit that was killed at its very end stays hidden from readers until LMDB's
            # lock is next taken, and our changes must start from it.
            environment.begin(write=True).abort()
        if os.path.exists(self.path + DRAFT):
            remove_database(self.path + DRAFT)

    def _page(self, name: str, page: int) -> bytes | bytearray:
        array, size = self.catalog.arrays[name]
        key = page_key(array, page)
        if key in self._open_pages:
            return self._open_pages[key]
        if page * PAGE_BYTES >= size:
            return bytes(PAGE_BYTES)
        if array < self._first_new:
            old = self.reader.array(name)
            used = min(PAGE_BYTES, old.size - page * PAGE_BYTES)
            return old.read(page * PAGE_BYTES, used).ljust(PAGE_BYTES, b"\0")
        if key in self._batch:
            return self._batch[key][:PAGE_BYTES]
        with self._store.pinned() as lease, lease.mapping.environment.begin() as txn:
            return txn.get(key, b"")[:PAGE_BYTES]

    def _sealed(self, keys: list[bytes]) -> list[tuple[bytes, bytes]]:
        return [(key, seal(key, self._open_pages.pop(key))) for key in keys]

    def _commit(self, pages: Iterable[tuple[bytes, bytes]], catalog: Catalog | None = None) -> None:
        self.require_own_process()
        if self._closed:
            raise StorageError(f"{self.path} was closed during the change, which is not stored")
        if not self._reclaimed:
            self._reclaim()
            self._reclaimed = True
        self._batch.update(pages)
        with self._store.pinned() as lease:
            verify_for_storing(lease, [CATALOG_KEY, *self._batch])
            if catalog is not None:
                for array in _array_ids(self.reader.catalog) - _array_ids(catalog):
                    verify_for_deleting(lease, array)  # Now, while the change can still be refused.
            with lease.mapping.environment.begin(write=True) as txn:
                if catalog is not None:
                    txn.put(CATALOG_KEY, catalog.encode())
                else:  # The first batch of a new file must leave a catalog behind.
                    txn.put(CATALOG_KEY, self.reader.catalog.encode(), overwrite=False)
                txn.cursor().putmulti(self._batch.items())
            self.committed = catalog is not None
        count_written(len(self._batch))
        self._batch.clear()

    def _drops_nothing(self) -> bool:
        """Whether every array that was there, or was made since, is still listed."""
        catalog = self.catalog
        return catalog.next_array == self._first_new and (
            catalog.arrays.keys() == self.reader.catalog.arrays.keys()
        )

    def _reclaim(self) -> None:
        """Delete the pages of every array that the file's catalog does not list.

        Only the file knows: Ctrl-C may come between a commit and our hearing of it.
        """
        with self._store.read() as reader:
            listed = _array_ids(reader.catalog)
        with self._store.pinned() as lease:
            garbage = unlisted_arrays(lease, listed)
            for array in garbage:
                verify_for_deleting(lease, array)
        while garbage:
            with self._store.pinned() as lease, lease.mapping.environment.begin(write=True) as txn:
                cursor, room = txn.cursor(), DELETED_PER_COMMIT
                while garbage and room:
                    first = page_key(garbage[-1], 0)
                    if cursor.set_range(first) and cursor.key()[:4] == first[:4]:
                        cursor.delete()
                        room -= 1
                    else:
                        garbage.pop()


def _array_ids(catalog: Catalog) -> set[int]:
    return {array for array, _ in catalog.arrays.values()}
