"""What a query says of its answers as a whole."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Outcome:
    """The engine makes one for each ranked query, and the method keeps it up to date as it runs."""

    # Whether the answers so far are proven to be the best, and whether time ran out.
    exact: bool = False
    stopped: bool = False
    # No answer costs less than this.
    lower_bound: float = 0
    # Why there is no answer, if there is none and the query can tell.
    reason: str | None = None
    # The ids or keywords that `missing="skip"` left out.
    skipped: list[Any] = field(default_factory=list)
    stats: dict[str, Any] = field(default_factory=dict)
