"""Opening an LMDB file safely, and translating LMDB's errors."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import lmdb

from wgsdb.storage.errors import CorruptError, StorageError
from wgsdb.storage.file.lmdb_verify import verify_file
from wgsdb.storage.file.lock import inode_of
from wgsdb.storage.file.mapping import Mapping

# Resizing the map would invalidate every reader's pointers, so it is large from the start.
# It takes address space, not disk, except on Windows.
MAP_BYTES = 1 << 32 if os.name == "nt" else 1 << 38
SMALLEST_MAP_BYTES = 1 << 24
MAX_READERS = 2046
# What a vacuum or a backup adds to the name of the file that it is making.
DRAFT = "-wgsdb-draft"
_FIRST_PROCESS = os.getpid()


@contextmanager
def translated(path: str) -> Iterator[None]:
    """Turn LMDB's and the operating system's errors into ours."""
    try:
        yield
    except (lmdb.Error, OSError) as error:
        raise translate(error, path) from error


def translate(error: Exception, path: str) -> StorageError:
    if isinstance(
        error, lmdb.CorruptedError | lmdb.PageNotFoundError | lmdb.InvalidError | lmdb.BadTxnError
    ):
        return CorruptError(f"{path} is damaged: its page tree cannot be read")
    if isinstance(error, lmdb.MapFullError | lmdb.MapResizedError):
        return StorageError(f"{path} outgrew the address space set aside for it; open it again")
    if isinstance(error, lmdb.ReadersFullError):
        return StorageError(f"{path} has {MAX_READERS} queries open, which is the limit")
    # LMDB reports a short write, which is how a disk fills, as an I/O error.
    full = errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO
    if any(os.strerror(code) in str(error) for code in full):
        return StorageError(
            f"cannot write to {path}: the disk is full or failing, or a file size limit was reached"
        )
    return StorageError(f"cannot use {path}: {getattr(error, 'strerror', None) or error}")


def create_file(path: str) -> None:
    """Make an empty file, unless there is one, that will outlast a power cut."""
    open(path, "ab").close()
    sync_folder(path)


def sync_folder(path: str) -> None:
    with suppress(OSError):  # Not every system can.
        descriptor = os.open(os.path.dirname(path), os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def remove_database(path: str) -> None:
    for name in (path + "-lock", path):
        with suppress(OSError):
            os.unlink(name)


def map_file(path: str, replaced: bool) -> Mapping:
    """Open an existing file, for writing too where that is allowed. An empty one is set up.

    The lock file of an empty or `replaced` file is not its own, and may still be in use.
    """
    walk = verify_file(path)  # Before LMDB follows a pointer in it, or puts a lock file beside it.
    size, lock = os.path.getsize(path), path + "-lock"
    if replaced or not size:
        with suppress(FileNotFoundError):
            os.unlink(lock)
    lockable = _prepare_lock(lock)
    try:
        environment = _map(path, size, lockable, lockable and os.access(path, os.W_OK))
    except lmdb.Error:
        if not size:
            os.truncate(path, 0)  # Half a header would look like damage from now on.
        raise
    if not _lock_matches(environment):
        environment.close()
        raise StorageError(f"{path} was replaced while another process had it open; close it there")
    return Mapping(path, environment, inode_of(path), walk)


def _prepare_lock(lock: str) -> bool:
    """Make the lock file if need be. Returns whether it can be used."""
    if os.path.exists(lock):
        return os.access(lock, os.W_OK)
    if not os.access(os.path.dirname(lock), os.W_OK):
        return False
    # LMDB would map a file with holes, and touching one on a full disk kills the process.
    try:
        with open(lock, "xb") as file:
            file.write(bytes(64 * (MAX_READERS + 2)))
    except FileExistsError:
        pass
    except OSError:
        with suppress(OSError):
            os.unlink(lock)
        raise
    return True


def _lock_matches(environment: lmdb.Environment) -> bool:
    """Whether the lock file names the file's last commit, or the one before if it is under way."""
    before = environment.info()["last_txnid"]
    with environment.begin() as txn:
        return before - 1 <= txn.id() <= environment.info()["last_txnid"]


@contextmanager
def _apart_from_the_parent() -> Iterator[None]:
    """Let a forked child open a file that it inherited, and cannot safely close.

    py-lmdb refuses to open a file twice in a process, and counts the parent's files as the
    child's. It asks `env_keys` which file is meant, so the answer is made to name the process.
    """
    process = os.getpid()
    if process == _FIRST_PROCESS:
        yield
        return
    guard: Any = import_module("lmdb._envid")
    keys_of = guard.env_keys
    guard.env_keys = lambda path, subdir: tuple((process, key) for key in keys_of(path, subdir))
    try:
        yield
    finally:
        guard.env_keys = keys_of


def _map(path: str, size: int, lock: bool, writable: bool) -> lmdb.Environment:
    map_size = max(MAP_BYTES, 4 * size)
    while True:
        try:
            with _apart_from_the_parent():
                return lmdb.open(
                    path,
                    map_size=map_size,
                    subdir=False,
                    readonly=not writable,
                    lock=lock,
                    mode=0o666,
                    readahead=False,
                    max_readers=MAX_READERS,
                    lib_version=0,
                )
        except lmdb.MemoryError:  # The address space is limited.
            map_size //= 2
            if map_size < max(size, SMALLEST_MAP_BYTES):
                raise
