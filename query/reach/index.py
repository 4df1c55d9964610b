"""What the indexes of reachability share: which views they fit, and checking one by sampling."""

from __future__ import annotations

from wgsdb.query.core.index import Index
from wgsdb.query.reach.method import UNBOUNDED, ReachMethod
from wgsdb.storage.errors import CorruptError
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.filters import EVERYTHING, HIGHEST, LOWEST, Filter
from wgsdb.storage.graph.view import Graph

CHECKED_RANGES, CHECKED_PAIRS = 4, 1000


class ReachIndex(Index):
    def lookup(self, reader: Reader, method: str) -> ReachMethod:
        """What answers from it. If changes are `pending`, only its "no" is always right."""
        raise NotImplementedError

    def fits(self, graph: Graph) -> bool:
        """A range on its column, with direction ignored, and no bound that it was built without."""
        admitted, bounds = graph.filter, self.info.options.get("bounds")
        return (
            admitted.on == self.info.on
            and admitted.is_range
            and not graph.directed
            and not (bounds == "high" and admitted.low > LOWEST)
            and not (bounds == "low" and admitted.high < HIGHEST)
        )

    def check(self, reader: Reader) -> None:
        """Hold it to the graph's components in a seeded sample of ranges.

        Half of the pairs are neighbours in the list of components, so both answers are tested.
        """
        import numpy as np

        from wgsdb.query.reach.components import all_components
        from wgsdb.query.reach.walk import Walker

        on, bounds, catalog = self.info.on, self.info.options.get("bounds"), reader.catalog
        method = self.lookup(reader, self.info.name)
        if self.pending:
            whole = Graph(reader, EVERYTHING, None, directed=False)
            method = Walker(whole, on, "bidirectional", method, trusted=True)
        random, column = np.random.default_rng(0), reader.view(Column, on)
        rows = catalog.node_rows if on.startswith("node.") else catalog.edge_rows
        filters = [EVERYTHING]
        for pair in random.integers(rows, size=(CHECKED_RANGES, 2)) if rows else ():
            if keys := [key for row in pair if (key := column.key(row)) is not None]:
                low = LOWEST if bounds == "high" else min(keys)
                filters.append(Filter(on, low, HIGHEST if bounds == "low" else max(keys)))
        for admitted in filters:
            graph = Graph(reader, admitted, None, directed=False)
            nodes, ends = (np.frombuffer(memoryview(v), np.uint32) for v in all_components(graph))
            if not len(nodes):
                continue
            a, b = random.integers(len(nodes), size=(2, min(CHECKED_PAIRS, 8 * len(nodes))))
            b[::2] = a[::2] - (a[::2] > 0)
            lows = np.full(len(a), admitted.low if admitted.on else UNBOUNDED, np.int64)
            found = method.reaches_many(nodes[a], nodes[b], lows, np.full_like(lows, admitted.high))
            expected = ends.searchsorted(a, "right") == ends.searchsorted(b, "right")
            if bytes(memoryview(found)) != expected.tobytes():
                raise self.disagreement()

    def disagreement(self) -> CorruptError:
        return CorruptError(
            f"the {self.info.name} index on {self.info.on.removeprefix('edge.')} disagrees with "
            "the graph; build it again"
        )
