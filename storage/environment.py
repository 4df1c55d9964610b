"""Opening an LMDB file safely, and translating LMDB's errors."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager

import lmdb

from wgsdb.storage.errors import CorruptError, StorageError

# Resizing the map would invalidate every reader's pointers, so it is large from the start.
# It takes address space, not disk, except on Windows.
MAP_BYTES = 1 << 32 if os.name == "nt" else 1 << 38
SMALLEST_MAP_BYTES = 1 << 24
MAX_READERS = 2046
_MAGIC, _MAGIC_OFFSET = (0xBEEFC0DE).to_bytes(4, "little"), 16


@contextmanager
def translated(path: str) -> Iterator[None]:
    """Turn LMDB's and the operating system's errors into ours."""
    try:
        yield
    except (lmdb.Error, OSError) as error:
        raise translate(error, path) from error


def translate(error: Exception, path: str) -> StorageError:
    if isinstance(error, lmdb.CorruptedError | lmdb.PageNotFoundError | lmdb.InvalidError):
        return CorruptError(f"{path} is damaged: its page tree cannot be read")
    if isinstance(error, lmdb.MapFullError | lmdb.MapResizedError):
        return StorageError(f"{path} outgrew the address space set aside for it; open it again")
    if isinstance(error, lmdb.ReadersFullError):
        return StorageError(f"{path} has {MAX_READERS} queries open, which is the limit")
    # LMDB reports a short write, which is how a disk fills, as an I/O error.
    if any(os.strerror(code) in str(error) for code in (errno.ENOSPC, errno.EFBIG, errno.EIO)):
        return StorageError(f"cannot write to {path}: the disk is full or failing")
    return StorageError(f"cannot use {path}: {getattr(error, 'strerror', None) or error}")


def open_environment(path: str) -> lmdb.Environment:
    """Open an existing file, for writing too where that is allowed. An empty one is set up."""
    with translated(path):
        size = _check_header(path)
        lock = path + "-lock"
        lockable = os.access(lock if os.path.exists(lock) else os.path.dirname(path), os.W_OK)
        environment = _map(path, size, lockable, lockable and os.access(path, os.W_OK))
        needed = (environment.info()["last_pgno"] + 1) * _page_size(environment)
        # Reading past the end of a mapped file would kill the process.
        if os.path.getsize(path) < needed:
            environment.close()
            raise CorruptError(f"{path} is cut short: it has {size:,} of {needed:,} bytes")
        if lockable:
            environment.reader_check()
        return environment


def _page_size(environment: lmdb.Environment) -> int:
    return environment.stat()["psize"]


def _check_header(path: str) -> int:
    """Refuse a foreign file before LMDB puts a lock file beside it. Returns its size."""
    with open(path, "rb") as file:
        header = file.read(_MAGIC_OFFSET + len(_MAGIC))
        if header and header[_MAGIC_OFFSET:] != _MAGIC:
            raise CorruptError(f"{path} is not a wgsdb database")
        return file.seek(0, os.SEEK_END)


def _map(path: str, size: int, lock: bool, writable: bool) -> lmdb.Environment:
    map_size = max(MAP_BYTES, 4 * size)
    while True:
        try:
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
