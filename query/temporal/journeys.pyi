from typing import Any, Self, final

from wgsdb.query.core.found import Found
from wgsdb.query.temporal.schedule import Schedule

@final
class JourneySearch:
    def __new__(cls, schedule: Schedule, strict: bool, max_hops: int | None) -> Self: ...
    def arrivals(self, source: int, backward: bool = False) -> dict[int | str, Any]: ...
    def journey(self, source: int, target: int, best: str) -> Found | None: ...
