from typing import Self, final

from wgsdb.query.keyword.keyword_nodes import Holders
from wgsdb.query.keyword.pool import Pool

@final
class Connections:
    def __new__(cls, holders: Holders, content_only: bool) -> Self: ...
    def run(self, stars: Pool) -> None: ...
