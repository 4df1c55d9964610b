"""Typed pieces of an expression, and the operations that make larger ones of them.

Each number carries bounds on its values (interval arithmetic, from the bounds of the columns).
They show most costs to be non-negative with no look at the edges.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from wgsdb.planning.bounds import bound_value
from wgsdb.storage.errors import QueryError
from wgsdb.storage.graph.expression import Expression

# "any" is a mixed column or an id, whose type shows row by row. "none" never has a value.
NUMBERS = ("bool", "int", "float", "any", "none")
NOUNS = {"text": "text", "time": "a time"}
HALF_THE_EQUATOR = 20_015_087
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


class Term(NamedTuple):
    expression: Expression
    type: str
    low: float = -math.inf
    high: float = math.inf
    # How many operations it runs. A chain of comparisons repeats its middle terms.
    size: int = 1

    @property
    def is_constant(self) -> bool:
        return self.expression.op in ("constant", "time")

    @property
    def noun(self) -> str:
        return NOUNS.get(self.type, "a number")


NOTHING = Term(Expression("constant"), "none", 0, 0)


def constant(value: Any) -> Term:
    if getattr(getattr(value, "dtype", None), "kind", "") == "M" or isinstance(value, date):
        return NOTHING if value != value else time(value)
    if getattr(getattr(value, "dtype", None), "kind", "") == "m":
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if value.__class__.__name__ == "NAType":
        return NOTHING
    if hasattr(value, "item") and getattr(value, "ndim", None) == 0:
        value = value.item()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return NOTHING
    if isinstance(value, str):
        return Term(Expression("constant", (), str(value)), "text")
    if not isinstance(value, int | float):
        raise QueryError(f"expected a number, text or a time, got {value!r:.60}")
    if isinstance(value, int) and not -(2**63) <= value < 2**63:
        value = float(value) if abs(value) < 2**1023 else math.inf if value > 0 else -math.inf
    type = "bool" if isinstance(value, bool) else "int" if isinstance(value, int) else "float"
    return Term(Expression("constant", (), value), type, value, value)


def time(value: Any) -> Term:
    return Term(
        Expression("time", (), bound_value("time", "what a time is held against", value)), "time"
    )


def apply(
    op: str, operands: Sequence[Term], type: str, low: float = -math.inf, high: float = math.inf
) -> Term:
    expression = Expression(op, tuple(operand.expression for operand in operands))
    return Term(expression, type, low, high, 1 + sum(operand.size for operand in operands))


def truth(op: str, *operands: Term) -> Term:
    return apply(op, operands, "bool", 0, 1)


def arithmetic(op: str, a: Term, b: Term) -> Term:
    if "time" in (a.type, b.type) and "text" not in (a.type, b.type):
        if op == "-" and a.type == b.type:
            return apply(op, (a, b), "float")
        if a.type != b.type and (op == "+" or (op == "-" and a.type == "time")):
            return apply(op, (a, b), "time")
    if a.type not in NUMBERS or b.type not in NUMBERS:
        raise QueryError(f"{op} cannot be applied to {a.noun} and {b.noun}")
    type = "float" if op == "/" else common_type([a, b])
    return apply(op, (a, b), "int" if type == "bool" else type, *_bounds(op, a, b))


def _bounds(op: str, a: Term, b: Term) -> tuple[float, float]:
    low, high = b.low, b.high
    if op == "/" and low <= 0 <= high:  # Dividing by 0 gives no value.
        if low < 0 < high or low == high:
            return -math.inf, math.inf
        low, high = low or math.ulp(0), high or -math.ulp(0)
    ends = [_ARITHMETIC[op](float(x), float(y)) for x in (a.low, a.high) for y in (low, high)]
    if op in "*/":  # An unbounded factor is still finite.
        ends = [0 if math.isnan(end) else end for end in ends]
    return (-math.inf, math.inf) if any(map(math.isnan, ends)) else (min(ends), max(ends))


def negative(term: Term) -> Term:
    if term.is_constant and term.type != "none":
        return constant(-term.expression.value)
    return apply(
        "negate", [term], "int" if term.type == "bool" else term.type, -term.high, -term.low
    )


def common_type(terms: Sequence[Term]) -> str:
    """The type of a value that may come from any of them."""
    types = {term.type for term in terms} - {"none"}
    if len(types) <= 1:
        return types.pop() if types else "none"
    if "any" in types:
        return "any"
    if not types.issubset(NUMBERS):
        raise QueryError(f"this mixes {' and '.join(sorted({term.noun for term in terms}))}")
    return "float" if "float" in types else "int"


def choice(condition: Term, a: Term, b: Term) -> Term:
    low, high = min(a.low, b.low), max(a.high, b.high)
    return apply("if", (condition, a, b), common_type([a, b]), low, high)


def extreme(name: str, terms: Sequence[Term]) -> Term:
    pick = min if name == "min" else max
    low, high = pick(term.low for term in terms), pick(term.high for term in terms)
    return apply(name, terms, common_type(terms), low, high)


def function(name: str, terms: Sequence[Term]) -> Term:
    """A function of numbers."""
    first = terms[0]
    low, high = first.low, first.high
    if name == "abs":
        type = "int" if first.type == "bool" else first.type
        return apply(name, terms, type, max(low, -high, 0), max(high, -low))
    if name == "haversine":
        return apply(name, terms, "float", 0, HALF_THE_EQUATOR)
    if name == "round":
        low, high = 0 if low >= 0 else -math.inf, 0 if high <= 0 else 2 * high + 1
        if len(terms) == 1:
            return apply(name, terms, "int", low, high)
        if terms[1].type not in ("int", "bool"):
            raise QueryError("round takes a whole number of digits")
        return apply("round to", terms, "float", low, high)
    rising = {"sqrt": _sqrt, "log": _log, "exp": _exp}[name]
    return apply(name, terms, "float", rising(low), rising(high))


def _sqrt(value: float) -> float:
    return math.sqrt(max(value, 0))


def _log(value: float) -> float:
    return math.log(value) if value > 0 else -math.inf


def _exp(value: float) -> float:
    return math.exp(value) if value < 709 else math.inf
