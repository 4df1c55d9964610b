from collections.abc import Iterable
from typing import final

@final
class Heap: ...

def drain(operations: Iterable[tuple[float, int] | None]) -> list[tuple[float, int]]: ...
