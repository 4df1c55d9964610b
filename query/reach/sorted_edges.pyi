from collections.abc import Iterator
from typing import Any, final

from numpy.typing import NDArray

from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.progress import Progress

RUN: int
BLOCK: int

@final
class SortedEdges:
    count: int
    keys: NDArray[Any]
    at_or_above: NDArray[Any]
    def __init__(
        self, reader: Reader, scratch: Scratch, progress: Progress, on: str, negated: bool = False
    ) -> None: ...
    def batches(self) -> Iterator[NDArray[Any]]: ...
