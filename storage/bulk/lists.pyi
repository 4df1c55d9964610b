from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.progress import Progress

class Adjacency:
    loops: int
    parallel: int
    def __init__(
        self,
        writer: Writer,
        scratch: Scratch,
        ends: NDArray[np.uint32],
        weights: NDArray[np.float64],
        forward: bool,
        backward: bool,
    ) -> None: ...
    def __enter__(self) -> Self: ...
    def __exit__(self, *details: object) -> None: ...
    def write(self, prefix: str, progress: Progress) -> None: ...

def write_groups(
    writer: Writer,
    scratch: Scratch,
    prefix: str,
    owners: NDArray[np.uint32],
    items: NDArray[Any],
    groups: int,
) -> None: ...
