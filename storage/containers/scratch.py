"""Working space for bulk jobs: on the heap while a budget lasts, then in temporary files.

The files lie beside the database, since /tmp is often memory, and have no name, so that
nothing is left behind by a crash.

The system writes changed pages back once there are too many, and would never catch up with a
larger array that is changed all over. Such an array stays on the heap if there is memory for it.
"""

from __future__ import annotations

import errno
import mmap
import os
import tempfile
import threading
import weakref
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wgsdb.storage.containers.memory import available_memory, dirty_limit
from wgsdb.storage.containers.threads import Pool
from wgsdb.storage.file.environment import translated

ARRAY_BUDGET = 448 << 20
CHUNK_BUDGET = 128 << 20
# A job goes on while so many bytes of its chunks wait to be written.
UNWRITTEN_BYTES = 16 << 20
# Arrays that are written at random leave the rest of these two limits to other work.
SHARE_OF_DIRTY_LIMIT, SHARE_OF_AVAILABLE = 0.8, 0.5
# One store dirties a whole huge page, so an array that has many streams does without them.
HUGE_PAGE, SHARE_FOR_STREAMS = 2 << 20, 0.4

# Call it to get the array back.
Chunk = Callable[[], NDArray[Any]]


class Scratch:
    def __init__(self, database: str) -> None:
        self._database = database
        self._chunk_room = CHUNK_BUDGET
        # The bytes of live arrays: within the budget, beyond it, and in files written at random.
        self._held = {"budget": 0, "beyond": 0, "scattered": 0}
        self._spool: _Spool | None = None

    def zeros(self, count: int, dtype: DTypeLike) -> NDArray[Any]:
        """An array that may be written at random. Its space comes back when it is dropped."""
        size = int(count) * np.dtype(dtype).itemsize
        if self._held["budget"] + size <= ARRAY_BUDGET:
            return self._hold("budget", np.zeros(count, dtype))
        if (
            self._held["scattered"] + size > SHARE_OF_DIRTY_LIMIT * dirty_limit()
            and self._held["beyond"] + size <= SHARE_OF_AVAILABLE * available_memory()
        ):
            return self._hold("beyond", np.zeros(count, dtype))
        return self._hold("scattered", self._in_file(size, dtype))

    def in_order(self, count: int, dtype: DTypeLike, streams: int = 1) -> NDArray[Any]:
        """An array that is written only in a few passes, and may be read at random.

        `streams` is the number of places at which a pass writes at once.
        """
        size = int(count) * np.dtype(dtype).itemsize
        if self._held["budget"] + size <= ARRAY_BUDGET:
            return self._hold("budget", np.zeros(count, dtype))
        changing = min(size, streams * HUGE_PAGE)
        return self._in_file(size, dtype, changing <= SHARE_FOR_STREAMS * dirty_limit())

    def keep(self, array: NDArray[Any]) -> Chunk:
        """Set a one-dimensional array aside. The caller must not change it afterwards."""
        if array.nbytes <= self._chunk_room:
            self._chunk_room -= array.nbytes
            return lambda: array
        if self._spool is None:
            with translated(self._database):
                self._spool = _Spool(self._database, self._temporary())
        return self._spool.add(array)

    def join(self, chunks: list[Chunk], count: int, dtype: DTypeLike) -> NDArray[Any]:
        """The `count` items of `chunks` as one array. Each chunk is taken off the list."""
        joined = self.in_order(count, dtype)
        start = 0
        chunks.reverse()
        while chunks:
            part = chunks.pop()()
            joined[start : start + len(part)] = part
            start += len(part)
        return joined

    def _hold(self, account: str, array: NDArray[Any]) -> NDArray[Any]:
        self._held[account] += array.nbytes
        weakref.finalize(array, self._give_back, account, array.nbytes)
        return array

    def _give_back(self, account: str, size: int) -> None:
        self._held[account] -= size

    def _in_file(self, size: int, dtype: DTypeLike, huge_pages: bool = True) -> NDArray[Any]:
        with translated(self._database), self._temporary() as file:
            # Claim the disk now: running out of it under a map would kill the process.
            if hasattr(os, "posix_fallocate"):
                os.posix_fallocate(file.fileno(), 0, size)
            else:
                file.truncate(size)
            mapped = mmap.mmap(file.fileno(), size)
        # Once a page is written back, the next store to it faults. Huge pages make that rare.
        if huge_pages:
            with suppress(AttributeError, OSError):
                mapped.madvise(mmap.MADV_HUGEPAGE)
        return np.frombuffer(mapped, dtype)

    def _temporary(self) -> IO[bytes]:
        return tempfile.TemporaryFile(dir=os.path.dirname(self._database))


def _close(file: IO[bytes]) -> None:
    with suppress(OSError):  # It tries again to write what a full disk refused.
        file.close()


class _Spool:
    """A file of chunks, which a thread of its own writes. Any thread may read them."""

    def __init__(self, database: str, file: IO[bytes]) -> None:
        self._database, self._file, self._size = database, file, 0
        self._lock, self._writing = threading.Lock(), Pool(1)
        self._unwritten: deque[tuple[int, Future[int | None]]] = deque()
        weakref.finalize(self, _close, file)

    def add(self, array: NDArray[Any]) -> Chunk:
        offset, size, dtype = self._size, array.nbytes, array.dtype
        while self._unwritten and offset - self._unwritten[0][0] > UNWRITTEN_BYTES:
            self._await(self._unwritten[0][1])  # It stays listed until it is safely written.
            self._unwritten.popleft()
        self._unwritten.append((offset, self._writing.submit(self._write, offset, array)))
        self._size += size
        return lambda: np.frombuffer(self._read(offset, size), dtype)

    def _write(self, offset: int, array: NDArray[Any]) -> int | None:
        """Returns an error's number: the error itself would keep the file, and its disk space."""
        try:
            with self._lock:
                self._file.seek(offset)
                self._file.write(np.ascontiguousarray(array).data)
                self._file.flush()
        except OSError as error:
            return error.errno or errno.EIO
        return None

    def _await(self, written: Future[int | None]) -> None:
        if (number := written.result()) is not None:
            with translated(self._database):
                raise OSError(number, os.strerror(number))

    def _read(self, offset: int, size: int) -> bytes:
        for start, written in self._unwritten.copy():
            if start == offset:
                self._await(written)
        with translated(self._database), self._lock:
            self._file.seek(offset)
            return self._file.read(size)
