"""What the edges of an answer to a question cost."""

import math
from collections.abc import Collection

from wgsdb.storage.graph.expression import Cost, Expression, among
from wgsdb.storage.graph.tables import MAX_EDGES
from wgsdb.storage.graph.view import Graph


def _apply(operator: str, *operands: Expression | float) -> Expression:
    terms = (x if isinstance(x, Expression) else Expression("constant", (), x) for x in operands)
    return Expression(operator, tuple(terms))


# A path pays the square root of its degree for each node that it passes. Everything is two edges
# apart by way of a hub, so such a path explains nothing. A logarithm would be too mild: a venue
# of 3,000 papers would cost less than two co-authors.
_ROOTS = [_apply(end, _apply("sqrt", _apply("degree"))) for end in ("source", "target")]
ROUND_HUBS = Cost(
    "by degrees",
    _apply("/", _apply("+", *_ROOTS), 2),
    integral=False,
    low=1,
    high=math.sqrt(2 * MAX_EDGES),
)


def counting_edges(graph: Graph) -> Graph:
    """A view of the same edges, each at a cost of 1."""
    one = Expression("constant", value=1)
    if graph.weight is not ROUND_HUBS:  # No value must stay no value.
        one = _apply("+", _apply("*", _cost_of(graph), 0), one)
    return graph.replace(weight=Cost("1", one, True, 1, 1))


def with_penalty(
    graph: Graph, between: Collection[int], touching: Collection[int], penalty: float
) -> Graph:
    """A view in which the edges `between` some nodes, or `touching` others, cost a multiple."""

    def at_ends(operator: str, nodes: Collection[int]) -> Expression:
        return _apply(operator, _apply("source", among(nodes)), _apply("target", among(nodes)))

    is_used = _apply("or", at_ends("and", between), at_ends("or", touching))
    cost = _apply("*", _cost_of(graph), _apply("if", is_used, float(penalty), 1.0))
    low, high = graph.least_weight, penalty * graph.greatest_weight
    return graph.replace(weight=Cost(graph.weight_name, cost, False, low, high))


def _cost_of(graph: Graph) -> Expression:
    weight = graph.weight
    return weight.expression if isinstance(weight, Cost) else Expression("column", (), weight)
