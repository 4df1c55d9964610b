"""Expressions in stored terms: what `evaluator` runs for a node or an edge."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from typing import Any, NamedTuple


class Expression(NamedTuple):
    """An operation on `operands`. These have a `value` as well:

    - `constant`: None, a number or text; `time`: microseconds; `column`: a column's name;
    - `key`: a column's name, for its order-preserving integers, such as the codes of kinds;
    - `range`: a `KeyRange`; `among`: ascending rows, as the bytes of uint32.

    `row` is an edge's id, and `id` and `degree` are a node's. `source` and `target` apply their
    operand to an edge's end. `in` looks for its first operand among the others, which are
    constants in ascending order: numbers, then times, then text. `is bool` tells whether the
    value of a `column` was stored as True or False, which otherwise count as 1 and 0.
    """

    op: str
    operands: tuple[Expression, ...] = ()
    value: Any = None


class KeyRange(NamedTuple):
    """A column has a value whose key is in a closed range, or else `outside` it."""

    column: str
    low: int
    high: int
    outside: bool = False


class Cost(NamedTuple):
    """An expression as what a query adds up: how users wrote it, and bounds on its values."""

    name: str
    expression: Expression
    integral: bool
    low: float
    high: float


def in_range(column: str, low: int, high: int, outside: bool = False) -> Expression:
    return Expression("range", value=KeyRange(column, low, high, outside))


def among(rows: Iterable[int]) -> Expression:
    return Expression("among", value=array("I", sorted(set(rows))).tobytes())


def negation(condition: Expression) -> Expression:
    return Expression("not", (condition,))


def conjuncts(condition: Expression | None) -> list[Expression]:
    """The parts that must all hold."""
    if condition is None:
        return []
    if condition.op != "and":
        return [condition]
    return [part for operand in condition.operands for part in conjuncts(operand)]


def all_of(conditions: Iterable[Expression | None]) -> Expression | None:
    """The conjunction of conditions, or None if there are none."""
    parts = tuple(part for condition in conditions for part in conjuncts(condition))
    if len(parts) > 1:
        return Expression("and", parts)
    return parts[0] if parts else None
