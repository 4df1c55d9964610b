from typing import Any, Self, final

from numpy.typing import NDArray

from wgsdb.query.reach.sorted_edges import SortedEdges
from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.progress import Progress

@final
class SpanSweep:
    marks: NDArray[Any]
    grades: NDArray[Any]
    counts: NDArray[Any]
    shortcuts: NDArray[Any]
    hubs: list[list[int]]
    log: Any
    shift: int
    width: int
    stride: int
    def __new__(cls, reader: Reader, scratch: Scratch, edges: SortedEdges) -> Self: ...
    def run(self, progress: Progress) -> None: ...
