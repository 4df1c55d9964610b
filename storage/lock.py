"""The writer's lock.

LMDB's own lock covers one commit and waits for ever. A bulk write spans many commits, and a
second writer should give up with a clear error, so writers also lock the file itself.
"""

import os
import sys
import time

from wgsdb.storage.errors import StorageError

WAIT_SECONDS = 10.0

if sys.platform == "win32":
    import msvcrt

    def _set(descriptor: int, locked: bool) -> None:
        os.lseek(descriptor, 1 << 62, os.SEEK_SET)  # Locks bar readers here: lock past the end.
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK if locked else msvcrt.LK_UNLCK, 1)
else:
    import fcntl

    def _set(descriptor: int, locked: bool) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if locked else fcntl.LOCK_UN)


class WriterLock:
    """Held from construction until `release`, against other threads and processes alike."""

    def __init__(self, path: str, wait: float = WAIT_SECONDS) -> None:
        self._descriptor = os.open(path, os.O_RDONLY)
        deadline = time.monotonic() + wait
        try:
            while not self._try():
                if time.monotonic() >= deadline:
                    raise StorageError(f"{path} is locked by another writer (waited {wait:g} s)")
                time.sleep(0.002)
        except BaseException:
            os.close(self._descriptor)
            raise

    def _try(self) -> bool:
        try:
            _set(self._descriptor, True)
        except (BlockingIOError, PermissionError):
            return False
        return True

    def release(self) -> None:
        _set(self._descriptor, False)
        os.close(self._descriptor)
