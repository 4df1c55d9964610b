from typing import Any

import numpy as np
from numpy.typing import NDArray

from wgsdb.storage.containers.vector import Vector

def encode_cells(
    offset_array: NDArray[np.int64], data: Any, heap_size: int, packed: bool
) -> tuple[NDArray[np.uint64], Vector]: ...
