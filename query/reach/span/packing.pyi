from wgsdb.query.reach.span.sweep import Sweep
from wgsdb.storage.containers.scratch import Scratch
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.progress import Progress

class SpanPages:
    layout: dict[str, int]
    size: int
    def __init__(self, sweep: Sweep, distinct: int) -> None: ...
    def write(self, writer: Writer, prefix: str, scratch: Scratch, progress: Progress) -> None: ...
