from typing import Self, final

from wgsdb.query.reach.span.sweep import SpanSweep
from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.progress import Progress

@final
class SpanPages:
    layout: dict[str, int]
    size: int
    def __new__(cls, sweep: SpanSweep, distinct: int) -> Self: ...
    def write(self, writer: Writer, prefix: str, scratch: Scratch, progress: Progress) -> None: ...
