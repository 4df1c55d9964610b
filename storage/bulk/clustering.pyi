import numpy as np
from numpy.typing import NDArray

from wgsdb.storage.containers.scratch import Scratch

def local_order(
    scratch: Scratch, ends_array: NDArray[np.uint32], nodes: int
) -> NDArray[np.uint32] | None: ...
