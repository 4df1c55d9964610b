"""Loading."""

from __future__ import annotations

from typing import Any

from wgsdb.handle import Handle
from wgsdb.storage.progress import Progress, silent


class Loading(Handle):
    def load(
        self,
        edges: Any,
        nodes: Any = None,
        *,
        weight: str | None = None,
        directed: bool | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Add a CSV file or an iterable of `(source, target[, weight[, attrs]])`."""
        from wgsdb.formats.rows import add_edges, add_nodes
        from wgsdb.query.keyword.build import build_keyword_index
        from wgsdb.storage.bulk.builder import GraphBuilder

        with self._write() as writer:
            builder = GraphBuilder(writer, progress or silent)
            if nodes is not None:
                add_nodes(builder, nodes)
            add_edges(builder, edges, weight)
            builder.finish(writer.catalog.directed if directed is None else directed)
            build_keyword_index(writer, progress or silent)
