from collections.abc import Callable
from typing import Self, final

import lmdb

from wgsdb.storage.file.lmdb_verify import Walk
from wgsdb.storage.file.lock_file import LockFile
from wgsdb.storage.file.snapshot import Snapshot

@final
class Mapping:
    environment: lmdb.Environment
    inode: tuple[int, int]
    lock_file: LockFile | None
    path: str
    leases: int
    inherited: bool
    snapshot: Snapshot | None
    when_idle: Callable[[], None] | None
    def __new__(
        cls,
        path: str,
        environment: lmdb.Environment,
        inode: tuple[int, int],
        walk: Walk | None,
        lock_file: LockFile | None,
    ) -> Self: ...
    def lease(self) -> Lease | None: ...
    def disown(self) -> None: ...
    def close(self) -> bool: ...

@final
class Lease:
    mapping: Mapping
    def end(self) -> None: ...
