from typing import Any, Self, final

import numpy as np
from numpy.typing import NDArray

from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.progress import Progress

@final
class Adjacency:
    loops: int
    parallel: int
    def __new__(
        cls,
        writer: Writer,
        scratch: Scratch,
        ends: NDArray[np.uint32],
        weights: NDArray[np.float64],
        forward: bool,
        backward: bool,
    ) -> Self: ...
    def __enter__(self) -> Self: ...
    def __exit__(self, kind: object, error: object, trace: object) -> None: ...
    def write(self, prefix: str, progress: Progress) -> None: ...

def write_groups(
    writer: Writer,
    scratch: Scratch,
    prefix: str,
    owners: NDArray[np.uint32],
    items: NDArray[Any],
    groups: int,
) -> None: ...
