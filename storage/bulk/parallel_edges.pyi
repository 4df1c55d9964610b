from typing import Any

import numpy as np
from numpy.typing import NDArray

from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.file.catalog import Catalog

def merge_parallel(
    scratch: Scratch,
    catalog: Catalog,
    ends_array: NDArray[np.uint32],
    weight_array: NDArray[Any],
    how: str,
) -> int: ...
