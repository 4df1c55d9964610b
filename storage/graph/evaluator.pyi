from typing import Self, final

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.expression import Expression

@final
class Evaluator:
    def __new__(
        cls,
        reader: Reader,
        expression: Expression | None,
        condition: bool = False,
        in_cursor: bool = False,
    ) -> Self: ...
    def select(self, start: int, stop: int, edges: bool) -> Vector: ...
    def numbers(self, start: int, stop: int, edges: bool, whole: bool) -> Vector: ...
    def value(self, row: int) -> int | float | str | None: ...
