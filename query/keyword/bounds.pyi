from typing import Self, final

from wgsdb.query.keyword.overlap import Overlap

@final
class NodeBounds:
    def __new__(cls, overlap: Overlap) -> Self: ...
