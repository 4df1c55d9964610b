"""LMDB's `-lock` file: its table of readers, and what LMDB does not do for itself there.

A process locks byte 0 of it to show that it has the database open, and the byte at its process id
to show that its readers are alive. Those are POSIX locks, which end when the process closes any
descriptor of the file, as copying the folder does. So on Linux both are doubled by locks that
belong to one descriptor.

Invariant: a process with the database open has one `LockFile`, and closes it after LMDB's map.
"""

from __future__ import annotations

import os
import struct
import sys
from contextlib import suppress

from wgsdb.storage.file.semaphore import make_available

if sys.platform != "win32":
    import fcntl

MAX_READERS = 2046
SLOT_BYTES = 64
# The header takes two slots' worth of bytes, or three where mutexes are large.
_LONGEST_HEADER = 3 * SLOT_BYTES
_PROCESS_AT = 8  # In a slot.
# Where LMDB uses semaphores, the header has the last commit and the name of the writers' one.
_SEMAPHORE_HEADER = struct.Struct("=40xQ16x32s")
_COMMIT_AT = 40


def prepare_lock_file(path: str) -> bool:
    """Make the lock file if need be. Returns whether it can be used."""
    if os.path.exists(path):
        return os.access(path, os.W_OK)
    if not os.access(os.path.dirname(path), os.W_OK):
        return False
    # LMDB would map a file with holes, and touching one on a full disk kills the process.
    try:
        with open(path, "xb") as file:
            file.write(bytes(SLOT_BYTES * (MAX_READERS + 2)))
    except FileExistsError:
        pass
    except OSError:
        with suppress(OSError):
            os.unlink(path)
        raise
    return True


def free_dead_slots(path: str) -> None:
    """Make room in a full table of readers, for a process that does not have the database open.

    LMDB's own way needs it open, and opening needs a slot.
    """
    if sys.platform == "win32":
        return
    with open(path, "r+b", buffering=0) as file:
        descriptor, size = file.fileno(), os.fstat(file.fileno()).st_size
        for place in range(_LONGEST_HEADER + _PROCESS_AT, size, SLOT_BYTES):
            owner = os.pread(descriptor, 4, place)
            if (process := int.from_bytes(owner, sys.byteorder)) == 0:
                continue
            with suppress(BlockingIOError, PermissionError):
                # While we hold its byte, the others take it for alive and leave its slots alone.
                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, process)
                if os.pread(descriptor, 4, place) == owner:
                    os.pwrite(descriptor, bytes(4), place)


class LockFile:
    """Make it once LMDB has opened the database and begun a read."""

    def __init__(self, path: str) -> None:
        self._file = open(path, "r+b", buffering=0)  # noqa: SIM115
        if sys.platform == "linux":
            with suppress(OSError):  # Not every file system has such locks.
                # LMDB's lock on our byte would bar the second one. A shared one serves it as well.
                fcntl.lockf(self._file, fcntl.LOCK_SH | fcntl.LOCK_NB, 1, os.getpid())
                self._set(fcntl.F_RDLCK)

    def close(self) -> None:
        if sys.platform == "linux" and not self._file.closed:
            with suppress(OSError):  # A child that was just forked may still have the descriptor.
                self._set(fcntl.F_UNLCK)
        self._file.close()

    def disown(self) -> None:
        """Close a forked child's copy, which leaves the parent its locks."""
        self._file.close()

    def release_dead_writer(self, last_commit: int) -> None:
        """Free LMDB's write lock where that is a semaphore, as on macOS, which outlives its holder.

        The caller holds our own write lock, so no living process holds LMDB's.
        """
        if sys.platform == "win32":
            return
        descriptor = self._file.fileno()
        commit, name = _SEMAPHORE_HEADER.unpack(os.pread(descriptor, _SEMAPHORE_HEADER.size, 0))
        if name.startswith(b"/MDBw"):
            if commit < last_commit:  # It died between its commit and telling the readers.
                os.pwrite(descriptor, struct.pack("=Q", last_commit), _COMMIT_AT)
            make_available(name.partition(b"\0")[0])

    def _set(self, kind: int) -> None:
        for byte in (0, os.getpid()):
            request = struct.pack("hhqqi4x", kind, os.SEEK_SET, byte, 1, 0)
            fcntl.fcntl(self._file, fcntl.F_OFD_SETLK, request)
