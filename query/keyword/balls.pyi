from typing import Self, final

from wgsdb.query.core.found import Found
from wgsdb.query.keyword.connection import Connections
from wgsdb.query.keyword.keyword_nodes import Holders
from wgsdb.query.paths.hubs.labels import Labels
from wgsdb.storage.containers.vector import Vector

@final
class Balls:
    are_labels: bool
    guide: Connections | None
    def __new__(cls, holders: Holders) -> Self: ...
    @property
    def nbytes(self) -> int: ...
    def label_work(self, labels: Labels, holders: Vector) -> int: ...
    def read_labels(self, labels: Labels, holders: Vector) -> None: ...
    def path(self, a: int, b: int) -> Found | None: ...
