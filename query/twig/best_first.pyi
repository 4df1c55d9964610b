from typing import Self, final

from wgsdb.query.twig.bound_twig import TwigPath
from wgsdb.query.twig.bounds import Bounds

class Collision(Exception): ...

@final
class TwigSearch:
    repeats: int
    finished: bool
    def __new__(cls, bounds: Bounds, horizon: float) -> Self: ...
    def __len__(self) -> int: ...
    def advance(self, steps: int) -> tuple[tuple[int, ...], tuple[TwigPath, ...]] | None: ...
