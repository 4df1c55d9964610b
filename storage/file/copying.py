"""Backup, vacuum and upgrade: a compact copy of one snapshot, in a draft that is then renamed.

Every page is verified as it is read. Node numbers stay as they are, so indexes stay fresh.
Cost: linear in the live data, and disk space for the copy.
"""

from __future__ import annotations

import os
import stat
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from wgsdb.storage.errors import StorageError
from wgsdb.storage.file.catalog import FORMAT, Catalog
from wgsdb.storage.file.environment import (
    DRAFT,
    create_file,
    remove_database,
    sync_folder,
    translated,
)
from wgsdb.storage.file.lock import doorway, is_open_elsewhere, lock_for_writing
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.file.store import Store, is_open_here
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.compact_copy import copy_graph
from wgsdb.storage.progress import Progress


class Renewal(NamedTuple):
    """How to find the prefixes of the arrays that are better built again, and to build those."""

    outdated: Callable[[Catalog], list[str]]
    rebuild: Callable[[Writer, list[str], Progress], None]


def vacuum(
    store: Store,
    wait: float,
    progress: Progress,
    renewal: Renewal,
    upgrade: bool = False,
) -> None:
    """Replace the file with a compact copy, in the newest format if `upgrade`.

    What `renewal` finds outdated is not copied, but built anew in the copy.
    """
    purpose = "upgrade" if upgrade else "vacuum"
    with Writer(store, wait) as writer:  # For its lock, which keeps the snapshot the latest.
        writer.abandon()
        store.alone(purpose, lambda: None)  # Refuse before the work is done, not after.
        with _Draft(store.path, wait) as draft:
            with store.read() as reader:
                draft.fill(reader, store.path, progress, renewal, upgrade)
            store.alone(purpose, draft.publish)


def backup(store: Store, path: str, overwrite: bool, wait: float, progress: Progress) -> None:
    path = os.path.realpath(path)
    with translated(path):
        _require_free(store, path, overwrite)
    with _Draft(path, wait) as draft:
        with store.read() as reader:
            draft.fill(reader, store.path, progress)
        with translated(path), doorway(path):
            _require_free(store, path, overwrite)
            draft.publish()


def _require_free(store: Store, path: str, overwrite: bool) -> None:
    if not os.path.exists(path):
        return
    if not os.path.isfile(path):
        raise StorageError(f"cannot back up to {path}: it is not a regular file")
    if path == store.path:
        raise StorageError(f"cannot back up to {path}: it is the database itself")
    if os.path.getsize(path) and not overwrite:
        raise StorageError(f"{path} exists; to replace it, give --overwrite (overwrite=True)")
    if is_open_here(path) or is_open_elsewhere(path):
        raise StorageError(f"cannot back up to {path}: it is in use; close it first")


class _Draft:
    """A file beside `path`, locked while it is filled, and removed unless it is published."""

    def __init__(self, path: str, wait: float) -> None:
        self._target = path
        self._path = path + DRAFT
        self._wait = wait

    def __enter__(self) -> _Draft:
        with translated(self._target):
            create_file(self._path)
            self._lock = lock_for_writing(self._path, self._wait)
            os.truncate(self._path, 0)
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        try:
            if kind is not None:
                remove_database(self._path)
        finally:
            self._lock.release()

    def fill(
        self,
        reader: Reader,
        source: str,
        progress: Progress,
        renewal: Renewal | None = None,
        upgrade: bool = False,
    ) -> None:
        with translated(self._target):
            _copy_access(source, self._path)
        store = Store.attach(self._path, create=True)
        try:
            with Writer(store, lock=False) as writer:
                format = FORMAT if upgrade else reader.catalog.format
                outdated = renewal.outdated(reader.catalog) if renewal else []
                copy_graph(reader, writer, format, progress, outdated)
                if renewal and outdated:
                    renewal.rebuild(writer, outdated, progress)
        finally:
            store.release()
        with translated(self._target):
            os.unlink(self._path + "-lock")

    def publish(self) -> None:
        os.replace(self._path, self._target)
        sync_folder(self._target)


def _copy_access(source: str, copy: str) -> None:
    """The copy is no more open to others than its source, and keeps its owner if we may do that."""
    status = os.stat(source)
    with suppress(PermissionError, AttributeError):
        os.chown(copy, status.st_uid, status.st_gid)
    os.chmod(copy, stat.S_IMODE(status.st_mode) | stat.S_IWUSR)
