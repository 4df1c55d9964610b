from typing import Self, final

from wgsdb.query.twig.bound_twig import Hops
from wgsdb.query.twig.bounds import Bounds
from wgsdb.query.twig.memory import Account

@final
class BestFirst:
    work: int
    finished: bool
    def __new__(cls, bounds: Bounds, horizon: float, account: Account) -> Self: ...
    def __len__(self) -> int: ...
    def advance(self, work: int) -> tuple[tuple[int, ...], tuple[Hops, ...]] | None: ...
