from wgsdb.query.twig.bound_twig import Hops
from wgsdb.query.twig.bounds import Bounds
from wgsdb.query.twig.memory import Account

class BestFirst:
    work: int
    finished: bool
    def __init__(self, bounds: Bounds, horizon: float, account: Account) -> None: ...
    def __len__(self) -> int: ...
    def advance(self, work: int) -> tuple[tuple[int, ...], tuple[Hops, ...]] | None: ...
