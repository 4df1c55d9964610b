"""What a query may use of the graph, in stored terms."""

from typing import NamedTuple

# The least int64 stands for "no value", so it is in no range.
LOWEST, HIGHEST = -(2**63) + 1, 2**63 - 1


class Filter(NamedTuple):
    """A closed range of a column's order-preserving keys, and a set of edge kinds.

    With no `on` there is no range, and edges without a value pass too. A range that no
    value can lie in has `low` above `high`.
    """

    on: str | None = None
    low: int = LOWEST
    high: int = HIGHEST
    kinds: frozenset[int] | None = None


EVERYTHING = Filter()
