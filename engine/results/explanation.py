"""What `ask` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from wgsdb.api.keyword import Subgraph
from wgsdb.display import Line, printable


@dataclass
class Explanation(Subgraph):
    """A subgraph that answers a question.

    `matches` maps each mention, as it was typed, to its node. `ignored` has the other words.
    """

    ignored: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"ignored": list(self.ignored)}

    def outline(self) -> list[Line]:
        lines = super().outline()
        if self.ignored:
            lines.append([("faint", f"ignored: {printable(', '.join(self.ignored))}")])
        return lines
