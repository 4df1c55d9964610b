"""Opening an LMDB file safely, and translating LMDB's errors."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import lmdb

from wgsdb.storage.errors import CorruptError, StorageError
from wgsdb.storage.file.lmdb_verify import empty_file, used_bytes, verify_file
from wgsdb.storage.file.lock import inode_of
from wgsdb.storage.file.lock_file import MAX_READERS, LockFile, free_dead_slots, prepare_lock_file
from wgsdb.storage.file.mapping import Mapping

# Resizing the map would invalidate every reader's pointers, so it is large from the start.
# It takes address space, not disk, except on Windows.
MAP_BYTES = 1 << 32 if os.name == "nt" else 1 << 38
SMALLEST_MAP_BYTES = 1 << 24
# A process has room for only some 500 such maps, so they halve each time that this many are open.
MAPS_PER_HALVING = 200
# Left to itself, LMDB would take the system's page size. Our pages are cut to fit this one.
NEW_PAGE_BYTES = 4096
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


def map_file(path: str, replaced: bool, others: int) -> Mapping:
    """Open an existing file, for writing too where that is allowed. An empty one is set up.

    The lock file of an empty or `replaced` file is not its own, and may still be in use.
    This process has `others` open already.
    """
    walk = verify_file(path)  # Before LMDB follows a pointer in it, or puts a lock file beside it.
    is_empty, lock = not os.path.getsize(path), path + "-lock"
    if replaced or is_empty:
        with suppress(FileNotFoundError):
            os.unlink(lock)
    is_lockable = prepare_lock_file(lock)
    if is_empty:
        _set_up(path)
    map_size = _map_size(used_bytes(path), others)
    environment = _map_with_locks(path, map_size) if is_lockable else None
    if environment is None:
        return Mapping(path, _map(path, map_size, lock=False), inode_of(path), walk, None)
    try:
        if not _lock_matches(environment):
            raise StorageError(
                f"{path} was replaced while another process had it open; close it there"
            )
        environment.reader_check()
        return Mapping(path, environment, inode_of(path), walk, LockFile(lock))
    except BaseException:
        environment.close()
        raise


def why_read_only(mapping: Mapping) -> str:
    """A clause that explains why a file cannot be written, where permissions do not."""
    if not all(os.access(name, os.W_OK) for name in (mapping.path, mapping.path + "-lock")):
        return ""
    return (
        f" here: when it was opened, another process with the id {os.getpid()} had it open, as "
        "happens in containers; give them different ids, or one PID namespace"
    )


def _set_up(path: str) -> None:
    try:
        with open(path, "r+b") as file:
            file.write(empty_file(NEW_PAGE_BYTES))
    except OSError:
        with suppress(OSError):
            os.truncate(path, 0)  # Half a header would look like damage from now on.
        raise


def _map_with_locks(path: str, map_size: int) -> lmdb.Environment | None:
    """None if another process has our id, by which LMDB tells readers apart."""
    try:
        try:
            return _map(path, map_size, lock=True)
        except lmdb.ReadersFullError:
            free_dead_slots(path + "-lock")
            return _map(path, map_size, lock=True)
    except lmdb.Error as error:
        if os.strerror(errno.EAGAIN) not in str(error):
            raise
    return None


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
    That name is private, which is why pyproject.toml pins py-lmdb's minor version.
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


def _free_address_space() -> int:
    """How much more this process may map, as `ulimit -v` has it."""
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return sys.maxsize
    with suppress(OSError), open("/proc/self/statm", "rb") as status:
        limit -= int(status.read().split()[0]) * resource.getpagesize()
    return limit


def _map_size(used: int, others: int) -> int:
    wanted = max(MAP_BYTES >> min(others // MAPS_PER_HALVING, 8), 4 * used)
    # Under a limit, most of the address space is left to the program and its libraries.
    size = min(wanted, max(_free_address_space() // 3, used + used // 4))
    return size + -size % SMALLEST_MAP_BYTES


def _map(path: str, map_size: int, lock: bool) -> lmdb.Environment:
    writable = lock and os.access(path, os.W_OK)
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
            if map_size < SMALLEST_MAP_BYTES:
                raise
