from typing import Any

import numpy as np
from numpy.typing import NDArray

from wgsdb.storage.catalog import Catalog
from wgsdb.storage.scratch import Scratch

def merge_parallel(
    scratch: Scratch,
    catalog: Catalog,
    ends_array: NDArray[np.uint32],
    weight_array: NDArray[Any],
    how: str,
) -> int: ...
