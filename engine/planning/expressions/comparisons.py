"""Comparisons. Those of a column or an id with constants become tests of keys or of rows."""

from __future__ import annotations

from collections.abc import Sequence

from wgsdb.planning.bounds import keys_that
from wgsdb.planning.expressions.terms import NOTHING, NUMBERS, Term, constant, time, truth
from wgsdb.planning.names import kind_codes
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.catalog import KINDS, ORDERED_TYPES
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.expression import Expression, among, in_range
from wgsdb.storage.graph.filters import HIGHEST, LOWEST
from wgsdb.storage.graph.tables import tables_of

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def comparison(reader: Reader, sign: str, a: Term, b: Term) -> Term:
    if a.is_constant and not b.is_constant:
        sign, a, b = _MIRRORED.get(sign, sign), b, a
    inner = a.expression
    if b.is_constant and b.type != "none":
        if inner.op in ("source", "target"):
            at_node = comparison(reader, sign, a._replace(expression=inner.operands[0]), b)
            return truth(inner.op, at_node)
        if sign in ("==", "!=") and (inner.op == "id" or _is_kind(inner)):
            found = membership(reader, a, [b])
            return found if sign == "==" else truth("not", found)
    b = _matched(a, b)
    a = _matched(b, a)
    if inner.op == "column" and a.type in ORDERED_TYPES and b.is_constant and b.type != "none":
        low, high = keys_that(a.type, sign, b.expression.value)
        return Term(in_range(inner.value, low, high, sign == "!="), "bool", 0, 1)
    return truth(sign, a, b)


def membership(reader: Reader, term: Term, items: Sequence[Term]) -> Term:
    """`term in items`, which are constants."""
    inner = term.expression
    if any(item.type == "none" for item in items):  # As in SQL: true or unknown, never false.
        return truth(
            "or", membership(reader, term, [i for i in items if i.type != "none"]), NOTHING
        )
    if inner.op in ("source", "target"):
        return truth(
            inner.op, membership(reader, term._replace(expression=inner.operands[0]), items)
        )
    values = [item.expression.value for item in items if item.type != "time"]
    if inner.op == "id":
        ids = (int(v) if isinstance(v, float) and v.is_integer() else v for v in values)
        return Term(among(set(map(tables_of(reader).find, ids)) - {-1}), "bool", 0, 1)
    if _is_kind(inner):
        codes = sorted(kind_codes(reader, inner.value, values))
        if len(codes) <= 1:
            low, high = codes * 2 or (HIGHEST, LOWEST)
            return Term(in_range(inner.value, low, high), "bool", 0, 1)
        term, items = Term(inner._replace(op="key"), "int"), list(map(constant, codes))
    listed = sorted((_matched(term, item) for item in items), key=_order)
    return truth("in", term, *listed)._replace(size=term.size + 1)


def _is_kind(expression: Expression) -> bool:
    return expression.op == "column" and expression.value in KINDS


def _order(item: Term) -> tuple[int, float | bytes]:
    value = item.expression.value
    if item.type == "text":
        return 2, value.encode(errors="surrogatepass")
    return item.type == "time", value


def _matched(term: Term, other: Term) -> Term:
    """`other`, as what `term` can be compared with: text is read as a time for a time."""
    if term.type == "time" and other.type == "text" and other.is_constant:
        return time(other.expression.value)
    types = {term.type, other.type}
    if len(types) == 1 or types.issubset(NUMBERS) or types & {"any", "none"}:
        return other
    if term.is_constant and types == {"time", "text"}:
        return other
    hint = "; write a time as ISO 8601 text" if "time" in types else ""
    raise QueryError(f"{term.noun} cannot be compared with {other.noun}{hint}")
