from enum import IntEnum
from typing import Any, Self, final

import numpy as np
from numpy.typing import NDArray

class Mark(IntEnum):
    PLAIN = 0
    MARKED = 1
    COMMENT = 2
    BAD_QUOTE = 3

@final
class Split:
    data: bytes
    used: int
    line: int
    rows: NDArray[Any]
    def __new__(
        cls, data: bytes, delimiter: str, comment: str | None, line: int, final: bool
    ) -> Self: ...
    def row(self, index: int) -> list[str]: ...
    def column(
        self, row_array: NDArray[Any], position: int
    ) -> tuple[NDArray[np.int32], NDArray[np.uint8]]: ...

def plain_integers(offset_array: NDArray[np.int64], data: Any) -> NDArray[np.int64] | None: ...
def are_plain_decimals(offset_array: NDArray[np.int64], data: Any) -> bool: ...
