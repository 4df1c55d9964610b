"""`Tree`, the answer of `connect`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from wgsdb.records import Id
from wgsdb.results.answers import Answer


@dataclass
class Tree(Answer):
    """A tree that joins terminals. `terminals` are those of its nodes that serve one.

    `lower_bound` is proven: no tree for the same terminals costs less.
    """

    lower_bound: Any = 0
    terminals: list[Id] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        own = {"lower_bound": self.lower_bound, "terminals": list(self.terminals)}
        return super().to_dict() | own
