from typing import Any, Self, final

import numpy as np
from numpy.typing import NDArray

from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.progress import Progress

@final
class ArcSorter:
    loops: int
    parallel: int
    def __new__(
        cls,
        writer: Writer,
        scratch: Scratch,
        prefix: str,
        ends: NDArray[np.uint32],
        weights: NDArray[np.float64],
    ) -> Self: ...
    def __enter__(self) -> Self: ...
    def __exit__(self, kind: object, error: object, trace: object) -> None: ...
    def write(self, progress: Progress) -> None: ...

def write_groups(
    writer: Writer,
    scratch: Scratch,
    prefix: str,
    owners: NDArray[np.uint32],
    items: NDArray[Any],
    groups: int,
    shape: str | None = None,
) -> None: ...
