"""From the keywords that every query takes to a view of the stored graph."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict

from wgsdb.arguments import (
    checked_params,
    did_you_mean,
    is_integer,
    is_word,
    one_or_many,
    switch,
    warn,
)
from wgsdb.planning.bounds import Bound, keys_between
from wgsdb.planning.names import Kinds, cost_column, kind_codes, ordered_column
from wgsdb.records import Id
from wgsdb.storage.errors import NotFound, QueryError
from wgsdb.storage.file.catalog import EDGE_KIND, WEIGHT
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.expression import Cost, Expression, all_of, among, negation
from wgsdb.storage.graph.filters import EVERYTHING, Filter
from wgsdb.storage.graph.tables import tables_of
from wgsdb.storage.graph.view import Graph

Params = Mapping[str, Any] | None


class Conditions(TypedDict, total=False):
    """The part of `Filters` that is no range, kind or direction."""

    where: str | None
    through: str | None
    avoid: Id | Iterable[Id] | None
    avoid_edges: int | Iterable[int] | None
    weight: str
    reverse: bool
    params: Params


class Filters(Conditions, total=False):
    """Which edges a query may use, and what they cost.

    `where`, `through`: [conditions](conditions.md) on edges and on nodes, with `params` for their
    `@names`. `avoid`, `avoid_edges`: ids not to use. `low`, `high`, `on`: a closed range on a
    column (`"weight"`, `"node.cost"`, ...). `kinds`: only edges of these kinds. `weight`: the
    column or expression that is added up. `directed=False`: ignore direction. `reverse=True`:
    follow edges from target to source.
    """

    low: Bound
    high: Bound
    on: str
    kinds: Kinds
    directed: bool | None


_KEYWORDS = frozenset(Filters.__annotations__)


def view(
    reader: Reader,
    filters: Filters,
    *,
    undirected: bool = False,
    edge_share: float = 1,
    node_share: float = 0,
    keyword: str = "weight",
) -> Graph:
    """The graph as `filters` show it. With `edge_share=0` no edge column is added up.

    A query that names nodes goes on with `graph.exempting(them)`.
    Errors call the weight `keyword`.
    """
    if not (filters or undirected or node_share) and edge_share == 1:
        return reader.view(_plain_view)
    if not _KEYWORDS.issuperset(filters):
        unknown = min(filters.keys() - _KEYWORDS)
        raise TypeError(f"unexpected keyword {unknown!r}{did_you_mean(unknown, _KEYWORDS)}")
    get: Callable[..., Any] = filters.get
    admitted = make_filter(reader, get("low"), get("high"), get("on", "weight"), get("kinds"))
    admitted = _with_conditions(reader, admitted, filters)
    weight = None
    if edge_share or not is_word(get("weight", "weight"), "weight"):
        weight = edge_cost(reader, get("weight", "weight"), get("params"), admitted, keyword)
    if node_share == 1 and not edge_share and isinstance(weight, str):
        weight = None  # Where only nodes cost, an edge needs no value in any column.
    elif weight is not None and not edge_share:  # It is not added up, but must have a value.
        value = weight.expression if isinstance(weight, Cost) else Expression("column", (), weight)
        finite = Expression("*", (value, Expression("constant", (), 1)))
        has_value = negation(Expression("is none", (finite,)))
        admitted, weight = admitted._replace(where=all_of([admitted.where, has_value])), None
    directed = follows_direction(reader, get("directed"), undirected)
    reverse = get("reverse") is not None and switch("reverse", get("reverse"))
    return Graph(reader, admitted, weight, directed, edge_share, node_share, reverse)


def _plain_view(reader: Reader) -> Graph:
    return Graph(reader, weight=cost_column(reader.catalog, "weight"))


def follows_direction(reader: Reader, directed: Any, ignored: bool = False) -> bool:
    """What `directed=` comes to, in a query that may have `ignored` direction anyway."""
    if directed is not None and not switch("directed", directed):
        return False
    if directed is not None and not reader.catalog.directed:
        warn("directed=True has no effect: the graph was loaded as undirected")
    elif directed is not None and ignored:
        warn("directed=True has no effect: this query ignores direction")
    return not ignored


def make_filter(reader: Reader, low: Bound, high: Bound, on: str, kinds: Kinds) -> Filter:
    """The filter of a range and of kinds."""
    catalog = reader.catalog
    column = WEIGHT if is_word(on, "weight") else ordered_column(catalog, on)
    codes = None if kinds is None else kind_codes(reader, EDGE_KIND, kinds)
    if low is None and high is None:
        return EVERYTHING if codes is None else Filter(kinds=codes)
    return Filter(column, *keys_between(catalog.columns[column].type, low, high), codes)


def edge_cost(
    reader: Reader,
    weight: Any,
    params: Params = None,
    admitted: Filter = EVERYTHING,
    keyword: str = "weight",
) -> str | Cost:
    """What the argument `keyword` names: a column, or failing that an expression over edges."""
    try:
        return cost_column(reader.catalog, weight)
    except NotFound:
        if not isinstance(weight, str):
            raise
    from wgsdb.planning.expressions import compile_cost

    return compile_cost(reader, keyword, weight, params, admitted)


def condition(
    reader: Reader, keyword: str, text: str | None, table: str, params: Params
) -> Expression | None:
    """The argument `keyword`, which is a condition over the `table` "edge" or "node"."""
    if text is None:
        return None
    from wgsdb.planning.expressions import compile_condition

    return compile_condition(reader, keyword, text, table, params)


def _with_conditions(reader: Reader, admitted: Filter, filters: Filters) -> Filter:
    params, tables = checked_params(filters.get("params")), tables_of(reader)
    where = condition(reader, "where", filters.get("where"), "edge", params)
    through = condition(reader, "through", filters.get("through"), "node", params)
    if nodes := [tables.number(id) for id in _listed(filters.get("avoid"))]:
        through = all_of([negation(among(nodes)), through])
    if edges := [_edge_id(reader, id) for id in _listed(filters.get("avoid_edges"))]:
        where = all_of([negation(among(edges)), where])
    if where is None and through is None:
        return admitted
    return admitted._replace(where=where, through=through)


def _listed(ids: Any) -> Iterable[Any]:
    return () if ids is None else one_or_many(ids)


def _edge_id(reader: Reader, id: Any) -> int:
    if not is_integer(id):
        raise QueryError(f"avoid_edges takes the ids of edges, which are integers; got {id!r:.80}")
    if tables_of(reader).ends(id) is None:
        raise NotFound(f"no edge {id}")
    return operator.index(id)
