from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from wgsdb.storage.containers.vector import Vector

@final
class Requests:
    distinct: int
    def __new__(cls, pages: NDArray[np.int64]) -> Self: ...
    def misses(self, buffer_pages: int, policy: str) -> Vector: ...
    def stack_distances(self) -> Vector: ...

@final
class Marks:
    def __new__(cls, positions: int) -> Self: ...
