"""From the text of a twig to its steps on one graph: kinds, attributes and keywords looked up."""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable
from datetime import date
from typing import Any

from wgsdb.arguments import did_you_mean
from wgsdb.planning.bounds import bound_key, bound_value
from wgsdb.query.text.postings import nodes_with
from wgsdb.query.twig.bound_twig import Twig
from wgsdb.query.twig.pattern import Comparison, Step
from wgsdb.query.twig.selectors import FEW_NODES, Both, InList, InRange, Satisfies, Selector, Test
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.errors import QueryError, UnknownName
from wgsdb.storage.file.catalog import NODE_KIND, ORDERED_TYPES
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.filters import HIGHEST, LOWEST
from wgsdb.storage.graph.ragged import Ragged
from wgsdb.storage.graph.tables import NODES_BY_KIND
from wgsdb.storage.graph.view import Graph

_OPERATORS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def bind(graph: Graph, steps: list[Step], max_hops: int | None) -> Twig:
    selectors = [_selector(graph, step) for step in steps]
    for step, selector in zip(steps, selectors, strict=True):
        # If the indexes find no selective step, comparisons are tried on every node to find one.
        if step.comparisons and min(other.arcs() for other in selectors) > FEW_NODES:
            selector.all()
    return Twig(
        tuple(step.parent for step in steps),
        tuple(max_hops if step.axis == "//" else 1 for step in steps),
        tuple(selectors),
        frozenset(index for index, step in enumerate(steps) if step.is_wild),
    )


def _selector(graph: Graph, step: Step) -> Selector:
    """A selector that lists its nodes from the shortest list that the indexes offer."""
    reader = graph.reader
    tests: list[Test] = []
    lists = [InList(nodes_with(reader, keyword)) for keyword in step.keywords]
    source: Callable[[], Vector] | None = None
    estimate = graph.node_rows
    if step.kind is not None:
        code, index = _kind_code(reader, step.kind), reader.view(Ragged, NODES_BY_KIND, 4)
        tests.append(InRange(reader.view(Column, NODE_KIND), code, code))
        source, estimate = functools.partial(index.read, code), index.length(code)
    for comparison in step.comparisons:
        if comparison[:2] == ("id", "="):
            lists.append(InList({graph.tables.find(comparison.value)} - {-1}))
        else:
            tests.append(_compare(graph, comparison))
    shortest = min((each.nodes for each in lists), key=len, default=None)
    if shortest is not None and len(shortest) <= estimate:
        source, estimate = lambda: shortest, len(shortest)
    return Selector(graph, functools.reduce(Both, [*lists, *tests] or [Test()]), source, estimate)


def _kind_code(reader: Reader, kind: str) -> int:
    names = reader.view(Column, NODE_KIND).names if NODE_KIND in reader.catalog.columns else None
    if not names:
        raise UnknownName(f"no kind {kind!r}: the nodes have no kinds, so write * for a step")
    code = names.find(kind)
    if code < 0:
        raise _unknown("kind", kind, [str(names.key(code)) for code in range(len(names))])
    return code


def _compare(graph: Graph, comparison: Comparison) -> Test:
    name, sign, text = comparison
    read: Callable[[int], Any] = graph.tables.ids.key
    if name != "id":
        column = _attribute(graph.reader, name)
        if column.info.type in ORDERED_TYPES:
            return _key_range(column, comparison)
        read = column.value
    return Satisfies(lambda node: _holds(read(node), sign, text))


def _attribute(reader: Reader, name: str) -> Column:
    catalog = reader.catalog
    known = [c[len("node.") :] for c in (*catalog.columns, *catalog.aliases) if c[:5] == "node."]
    if name not in known:
        raise _unknown("node attribute", name, ["id", *known])
    return reader.view(Column, catalog.aliases.get(f"node.{name}", f"node.{name}"))


def _key_range(column: Column, comparison: Comparison) -> Test:
    name, sign, text = comparison
    type = column.info.type
    value = bound_value(type, f"the value for @{name}", text)
    # The nearest keys at or above the value, and at or below it.
    above, below = bound_key(type, value, upward=True), bound_key(type, value, upward=False)
    low = {">": below + 1, "<": LOWEST, "<=": LOWEST}.get(sign, above)
    high = {"<": above - 1, ">": HIGHEST, ">=": HIGHEST}.get(sign, below)
    if low > HIGHEST or high < LOWEST:
        low, high = HIGHEST, LOWEST
    return InRange(column, max(low, LOWEST), min(high, HIGHEST), outside=sign == "!=")


def _holds(value: object, sign: str, text: str) -> bool:
    """Compare a value of any type with `text`, read as that type."""
    if value is None:
        return False
    if isinstance(value, bool):
        return _OPERATORS[sign](str(value).lower(), text.lower())
    if not isinstance(value, int | float | date):
        return _OPERATORS[sign](str(value), text)
    type = "time" if isinstance(value, date) else "float"
    try:
        number = bound_value(type, "", text)
    except QueryError:
        number = math.nan
    return _OPERATORS[sign](bound_value(type, "", value) if type == "time" else value, number)


def _unknown(what: str, name: str, known: list[str]) -> UnknownName:
    listed = ", ".join(map(repr, known[:20])) + ", ..." * (len(known) > 20)
    return UnknownName(f"no {what} {name!r}{did_you_mean(name, known) or f'; there are {listed}'}")
