"""Reachability within a range, bottlenecks and components."""

from __future__ import annotations

import math
from collections.abc import Iterable
from datetime import datetime
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Unpack

from wgsdb.arguments import check_choice, hop_limit, is_on, offers
from wgsdb.handle import Handle
from wgsdb.planning.bounds import Bound
from wgsdb.planning.filters import Conditions, Filters, make_filter, view
from wgsdb.planning.names import Kinds, ordered_column
from wgsdb.planning.reach import (
    METHODS,
    SEARCHES,
    key_range,
    plan,
    sides_of,
    unbounded_view,
    use_index,
)
from wgsdb.records import Id
from wgsdb.results.answers import Answers, Path
from wgsdb.storage.containers.sorting import float_of_key
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.filters import HIGHEST, LOWEST
from wgsdb.storage.graph.tables import tables_of
from wgsdb.storage.graph.values import from_microseconds
from wgsdb.storage.graph.view import Graph

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from wgsdb.planning.reach_keys import PlannedReach


class ReachQueries(Handle):
    @offers(METHODS)
    def reachable(
        self,
        s: Id,
        t: Id,
        *,
        low: Bound = None,
        high: Bound = None,
        on: str = "weight",
        kinds: Kinds = None,
        directed: bool | None = None,
        max_hops: int | None = None,
        method: str = "auto",
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> bool:
        """Whether a path from `s` to `t` keeps within `[low, high]` on the column `on`.

        `method` is an index (`span`, `balanced`, `edge`, `mst`, `external-mst`) or a search
        (`bfs`, `dfs`, `bidirectional`). All give the same answer.
        """
        with self._read(timeout) as reader:
            # An index that alone answered one query answers the next of the same form.
            form = "reachable", str(method), str(on), low is None, high is None, directed is False
            is_plain = kinds is None and max_hops is None and not conditions
            is_plain = is_plain and (directed is None or directed is False)
            known: PlannedReach | None = reader.cache.get(form) if is_plain else None
            if known is not None:
                return known.answer(s, t, low, high)
            admitted, number = make_filter(reader, low, high, on, None), tables_of(reader).number
            source, target, column = number(s), number(t), ordered_column(reader.catalog, on)
            sides = low is not None, high is not None
            others = _others(kinds, directed, conditions)
            chosen = plan(reader, method, column, sides, others, hop_limit(max_hops))
            if is_plain and chosen.method not in SEARCHES:
                from wgsdb.planning import reach_keys

                reader.cache[form] = reach_keys.PlannedReach(chosen)
            return chosen.reaches(source, target, *key_range(admitted))

    def reachable_many(
        self,
        sources: Iterable[Id],
        targets: Iterable[Id],
        *,
        low: Bound | Iterable[Bound] = None,
        high: Bound | Iterable[Bound] = None,
        on: str = "weight",
        kinds: Kinds = None,
        directed: bool | None = None,
        max_hops: int | None = None,
        method: str = "auto",
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> NDArray[np.bool_]:
        """`reachable` for each pair. `low` and `high` are one for all, or one for each pair."""
        import numpy as np

        from wgsdb.planning.bound_arrays import key_ranges

        with self._read(timeout) as reader:
            column, tables = ordered_column(reader.catalog, on), tables_of(reader)
            starts, ends = tables.numbers(sources), tables.numbers(targets)
            if len(starts) != len(ends):
                raise QueryError(f"got {len(starts)} sources but {len(ends)} targets")
            lows, highs = key_ranges(reader, low, high, on, len(starts))
            sides = bool(np.any(lows > LOWEST)), bool(np.any(highs < HIGHEST))
            others = _others(kinds, directed, conditions)
            chosen = plan(reader, method, column, sides, others, hop_limit(max_hops))
            return np.frombuffer(memoryview(chosen.reaches_many(starts, ends, lows, highs)), bool)

    def witness(
        self,
        s: Id,
        t: Id,
        *,
        low: Bound = None,
        high: Bound = None,
        on: str = "weight",
        kinds: Kinds = None,
        directed: bool | None = None,
        max_hops: int | None = None,
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> Path | None:
        """A path of the fewest edges, exactly when `reachable`; its cost is their number.

        Unlike `path` it adds up no column, so weights may be negative, times or missing.
        """
        from wgsdb.query.reach.walk import Walker

        with self._read(timeout) as reader:
            admitted, number = make_filter(reader, low, high, on, None), tables_of(reader).number
            source, target, column = number(s), number(t), ordered_column(reader.catalog, on)
            index = use_index(reader, "auto", column, sides_of(admitted)) if kinds is None else None
            graph = unbounded_view(reader, _others(kinds, directed, conditions))
            walker = Walker(graph, column, "bidirectional", index, hop_limit(max_hops))
            found = walker.witness(source, target, *key_range(admitted))
            return None if found is None else Answers(walker.graph).make(Path, found)

    def bottleneck(
        self,
        s: Id,
        t: Id,
        low: Bound = None,
        *,
        high: Bound = None,
        widest: bool = False,
        on: str = "weight",
        kinds: Kinds = None,
        directed: bool | None = None,
        method: str = "auto",
        timeout: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> float | datetime | None:
        """The smallest `high` with which `s` reaches `t`; if `widest`, the largest `low`.

        The answer is a value of the column `on` within `[low, high]`, or None if no bound will
        do. A node needs no edge to reach itself, which gives `-inf` (if `widest`, `inf`).
        """
        widest = is_on("widest", widest)
        with self._read(timeout) as reader:
            admitted, number = make_filter(reader, low, high, on, None), tables_of(reader).number
            source, target, column = number(s), number(t), ordered_column(reader.catalog, on)
            has_low, has_high = sides_of(admitted)
            sides = (True, has_high) if widest else (has_low, True)
            chosen = plan(reader, method, column, sides, _others(kinds, directed, conditions))
            if source == target and column.startswith("edge."):
                return math.inf if widest else -math.inf
            key = chosen.bottleneck(source, target, admitted.low, admitted.high, widest)
            type = reader.catalog.columns[column].type
            if key is None or type == "int":
                return key
            return from_microseconds(key) if type == "time" else float_of_key(key)

    def component(
        self,
        node: Id,
        *,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> set[Id]:
        """The nodes that are joined to `node`, itself included unless the range leaves it out.

        Direction is ignored unless `directed=True`, which asks for a way there and a way back.
        """
        from wgsdb.query.reach.components import component_of

        with self._read(timeout) as reader:
            graph = _component_view(reader, method, filters)
            start = graph.tables.number(node)
            members = component_of(graph.exempting([start]), start)
            return set(map(graph.tables.ids.key, memoryview(members).cast("I")))

    def components(
        self, *, method: str = "auto", timeout: float | None = None, **filters: Unpack[Filters]
    ) -> list[set[Id]]:
        """Every `component`, largest first."""
        from wgsdb.query.reach.components import all_components

        with self._read(timeout) as reader:
            graph = _component_view(reader, method, filters)
            members, ends = (memoryview(vector).cast("I") for vector in all_components(graph))
            key = graph.tables.ids.key
            found: list[set[Any]] = [set(map(key, members[a:b])) for a, b in pairwise([0, *ends])]
            return sorted(found, key=len, reverse=True)


def _others(kinds: Kinds, directed: bool | None, conditions: Any) -> Filters:
    """Every filter but the range."""
    others: Filters = {"kinds": kinds, "directed": directed} | conditions
    return others


def _component_view(reader: Reader, method: str, filters: Filters) -> Graph:
    check_choice("method", method, ("auto", "bfs"))
    graph = view(reader, filters, undirected=filters.get("directed") is None, edge_share=0)
    if graph.directed:
        reader.ran("dfs")
    reader.ran("bfs")
    reader.expect_scan()
    return graph
