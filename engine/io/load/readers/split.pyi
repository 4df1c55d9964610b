from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

class Mark(IntEnum):
    PLAIN = 0
    MARKED = 1
    COMMENT = 2
    BAD_QUOTE = 3

class Split:
    data: bytes
    used: int
    line: int
    rows: NDArray[Any]
    def __init__(
        self, data: bytes, delimiter: str, comment: str | None, line: int, final: bool
    ) -> None: ...
    def row(self, index: int) -> list[str]: ...
    def column(
        self, row_array: NDArray[Any], position: int
    ) -> tuple[NDArray[np.int32], NDArray[np.uint8]]: ...

def plain_integers(offset_array: NDArray[np.int64], data: Any) -> NDArray[np.int64] | None: ...
def are_plain_decimals(offset_array: NDArray[np.int64], data: Any) -> bool: ...
