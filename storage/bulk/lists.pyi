from typing import Any

import numpy as np
from numpy.typing import NDArray

from wgsdb.storage.progress import Progress
from wgsdb.storage.scratch import Scratch
from wgsdb.storage.writer import Writer

def write_adjacency(
    writer: Writer,
    scratch: Scratch,
    progress: Progress,
    prefix: str,
    ends: NDArray[np.uint32],
    weights: NDArray[np.float64],
    forward: bool,
    backward: bool,
) -> tuple[int, int]: ...
def write_groups(
    writer: Writer,
    scratch: Scratch,
    prefix: str,
    owners: NDArray[np.uint32],
    items: NDArray[Any],
    groups: int,
) -> None: ...
