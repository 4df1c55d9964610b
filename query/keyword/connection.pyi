from typing import Self, final

from wgsdb.query.keyword.keyword_nodes import KeywordNodes
from wgsdb.query.keyword.pool import Pool

@final
class Connections:
    proposed: int
    def __new__(cls, content: KeywordNodes, content_only: bool) -> Self: ...
    def run(self, stars: Pool) -> None: ...
