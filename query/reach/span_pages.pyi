from wgsdb.query.reach.span_sweep import Sweep
from wgsdb.storage.progress import Progress
from wgsdb.storage.scratch import Scratch
from wgsdb.storage.writer import Writer

class SpanPages:
    layout: dict[str, int]
    size: int
    def __init__(self, sweep: Sweep, distinct: int) -> None: ...
    def write(self, writer: Writer, prefix: str, scratch: Scratch, progress: Progress) -> None: ...
