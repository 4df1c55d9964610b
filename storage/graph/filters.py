"""What a query may use of the graph, in stored terms."""

from typing import NamedTuple

from wgsdb.storage.containers.sorting import float_of_key
from wgsdb.storage.file.catalog import Catalog
from wgsdb.storage.graph.expression import Expression, KeyRange, conjuncts

# The least int64 stands for "no value", so it is in no range.
LOWEST, HIGHEST = -(2**63) + 1, 2**63 - 1


class Filter(NamedTuple):
    """A closed range of a column's order-preserving keys, a set of edge kinds, and conditions.

    With no `on` there is no range, and edges without a value pass too. A range that no
    value can lie in has `low` above `high`. Edges must pass `where`, and nodes `through`
    unless they are `exempt`. Nothing is exempt from a range.
    """

    on: str | None = None
    low: int = LOWEST
    high: int = HIGHEST
    kinds: frozenset[int] | None = None
    where: Expression | None = None
    through: Expression | None = None
    exempt: frozenset[int] = frozenset()

    @property
    def is_range(self) -> bool:
        """Whether it has nothing but its range, if that."""
        return self.kinds is None and self.where is None and self.through is None

    def key_range(self, column: str) -> tuple[int, int] | None:
        """The range in which the filter keeps a column's keys, if it plainly does."""
        ranges = [part.value for part in conjuncts(self.where) if part.op == "range"]
        if self.on is not None:
            ranges.append(KeyRange(self.on, self.low, self.high))
        ranges = [each for each in ranges if each.column == column and not each.outside]
        if not ranges:
            return None
        return max(each.low for each in ranges), min(each.high for each in ranges)

    def bounds(self, catalog: Catalog, column: str) -> tuple[float, float]:
        """Bounds on the finite values of an ordered column that pass the filter."""
        info = catalog.columns[column]
        low, high = info.low or 0, info.high or 0
        if self.on is None and self.where is None:
            return low, high
        first, last = self.key_range(column) or (LOWEST, HIGHEST)
        value = float_of_key if info.type == "float" else int
        if first > last:
            return 0, 0
        low = low if first == LOWEST else max(low, value(first))
        high = high if last == HIGHEST else min(high, value(last))
        return (low, high) if low <= high else (0, 0)


EVERYTHING = Filter()
