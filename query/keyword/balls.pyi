from typing import Self, final

from wgsdb.query.core.found import Found
from wgsdb.query.keyword.connection import Connections
from wgsdb.query.keyword.keyword_nodes import KeywordNodes
from wgsdb.query.paths.hubs.labels import Labels
from wgsdb.storage.containers.vector import Vector

ADVICE: str

@final
class Balls:
    are_labels: bool
    guide: Connections | None
    def __new__(cls, content: KeywordNodes) -> Self: ...
    def label_work(self, labels: Labels, content: Vector) -> int: ...
    def read_labels(self, labels: Labels, content: Vector) -> None: ...
    def path(self, a: int, b: int) -> Found | None: ...
