"""Locks on the file and on its folder.

LMDB's own lock covers one commit and waits for ever. A bulk write spans many commits, and a
second writer should give up with a clear error, so writers also lock the file itself.
Invariant: a lock ends with its object or its process, and a forked child holds none.
"""

import gc
import os
import sys
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from wgsdb.storage.errors import Locked

WAIT_SECONDS = 10.0
# Windows cannot rename a file that is open, as a vacuum must. There, writers lock one beside it.
LOCKS_BESIDE = sys.platform == "win32"
BESIDE = "-wgsdb-writer"

if sys.platform == "win32":
    import msvcrt

    def _set(descriptor: int, locked: bool) -> None:
        os.lseek(descriptor, 1 << 62, os.SEEK_SET)  # Locks bar readers here: lock past the end.
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK if locked else msvcrt.LK_UNLCK, 1)
else:
    import fcntl

    def _set(descriptor: int, locked: bool) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if locked else fcntl.LOCK_UN)


def inode_of(file: str | int) -> tuple[int, int]:
    status = os.stat(file)
    return status.st_dev, status.st_ino


class Lock:
    """An exclusive lock on whatever is at `path`, against threads and processes alike.

    A `temporary` file is made for the lock, and removed after it unless another has it open.
    """

    def __init__(self, path: str, temporary: bool = False) -> None:
        self.path, self._is_temporary = path, temporary
        self._descriptor = os.open(
            path, os.O_RDWR | os.O_CREAT if temporary else os.O_RDONLY, 0o666
        )
        self._close = weakref.finalize(self, os.close, self._descriptor)
        self.inode = inode_of(self._descriptor)
        self.thread: int | None = None
        _locks.add(weakref.ref(self, _locks.discard))

    def take(self) -> bool:
        with suppress(BlockingIOError, PermissionError):
            _set(self._descriptor, True)
            self.thread = threading.get_ident()
        return self.thread is not None

    def release(self) -> None:
        thread, self.thread = self.thread, None
        if thread is not None:
            _set(self._descriptor, False)
        self._close()
        if thread is not None and self._is_temporary:
            with suppress(OSError):
                os.unlink(self.path)


_locks: set[weakref.ref[Lock]] = set()


def _live_locks() -> list[Lock]:
    return [lock for reference in list(_locks) if (lock := reference())]


def _is_ours(inode: tuple[int, int]) -> bool:
    return any(
        (lock.inode, lock.thread) == (inode, threading.get_ident()) for lock in _live_locks()
    )


def lock_for_writing(path: str, wait: float) -> Lock:
    deadline = time.monotonic() + wait
    while True:
        lock = Lock(path + BESIDE, temporary=True) if LOCKS_BESIDE else Lock(path)
        if lock.take() and lock.inode == inode_of(lock.path):  # A vacuum puts a new file there.
            return lock
        lock.release()
        if _is_ours(lock.inode):
            gc.collect()  # It may be a transaction that was dropped.
            if _is_ours(lock.inode):
                raise Locked(
                    f"{path} is locked by this thread's own transaction; "
                    "commit it or roll it back first"
                )
        elif time.monotonic() >= deadline:
            raise Locked(f"{path} is locked by another writer (waited {wait:g} s)")
        time.sleep(0.002)


@contextmanager
def doorway(path: str) -> Iterator[None]:
    """Keep other processes from opening or replacing a file in the folder of `path`.

    It is held for moments. Where a folder cannot be locked, or something else keeps it locked,
    we go on without.
    """
    lock, deadline = None, time.monotonic() + WAIT_SECONDS / 5
    try:
        with suppress(OSError):
            lock = Lock(os.path.dirname(path))
            while not (lock.take() or _is_ours(lock.inode) or time.monotonic() > deadline):
                time.sleep(0.001)
        yield
    finally:
        if lock is not None:
            lock.release()


def is_open_elsewhere(path: str) -> bool:
    """Whether another process has the database open, by the lock that LMDB takes for each.

    Asking would end our own such lock, so this process must not have it open.
    """
    if sys.platform == "win32":
        return False  # There, replacing an open file fails by itself.
    try:
        with open(path + "-lock", "r+b") as file:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1)
    except FileNotFoundError:
        pass
    except (BlockingIOError, PermissionError):
        return True
    return False


def _after_fork() -> None:
    for lock in _live_locks():
        lock.thread = None  # Unlocking would unlock the parent's too.
        lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
