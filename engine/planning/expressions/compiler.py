"""From a syntax tree to a `Term`: only the listed kinds of node, with every name looked up."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from wgsdb.arguments import checked_params, did_you_mean, is_many
from wgsdb.planning.expressions import terms
from wgsdb.planning.expressions.comparisons import comparison, membership
from wgsdb.planning.expressions.syntax import MAX_LENGTH, Source
from wgsdb.planning.expressions.terms import NOTHING, NUMBERS, Term, constant, truth
from wgsdb.planning.names import column_behind
from wgsdb.records import columns_of
from wgsdb.storage.errors import QueryError, UnknownName
from wgsdb.storage.file.catalog import ORDERED_TYPES
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.expression import Expression
from wgsdb.storage.graph.filters import Filter

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_SIGNS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_INSTEAD = {ast.BitAnd: "write `and`", ast.BitOr: "write `or`", ast.Invert: "write `not`"}
# The least and the most arguments of each function.
FUNCTIONS = {
    "abs": (1, 1),
    "min": (2, MAX_LENGTH),
    "max": (2, MAX_LENGTH),
    "round": (1, 2),
    "sqrt": (1, 1),
    "log": (1, 1),
    "exp": (1, 1),
    "contains": (1, 1),
    "haversine": (4, 4),
}
# The names that each table has whether or not a column does.
BUILT_IN = {"edge": ("id", "weight", "kind"), "node": ("id", "kind", "text", "cost", "degree")}
ENDS = ("source", "target")


class Compiler:
    """Terms over the `table` "edge" or "node". Their bounds hold for the rows `admitted`."""

    def __init__(
        self,
        reader: Reader,
        source: Source,
        table: str,
        params: Mapping[str, Any] | None,
        admitted: Filter,
    ) -> None:
        self._reader, self._source, self._table = reader, source, table
        self._params, self._admitted = checked_params(params), admitted

    def condition(self, node: ast.expr) -> Term:
        return self._numeric(node, "a condition")

    def number(self, node: ast.expr) -> Term:
        return self._numeric(node, "a number")

    def term(self, node: ast.expr) -> Term:
        term = self._term(node)
        if term.size > MAX_LENGTH:
            raise self._source.error(node, f"this takes more than {MAX_LENGTH:,} operations")
        return term

    def _numeric(self, node: ast.expr, wanted: str) -> Term:
        term = self.term(node)
        if term.type not in NUMBERS:
            raise self._source.error(node, f"expected {wanted}, but this is {term.noun}")
        return term

    def _term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant():
                value = self._value(node)
                with self._at(node):
                    return constant(value)
            case ast.Name() | ast.Attribute():
                return self._name(node)
            case ast.BoolOp(op, values):
                name = "and" if isinstance(op, ast.And) else "or"
                return truth(name, *map(self.condition, values))
            case ast.UnaryOp(ast.Not(), operand):
                return truth("not", self.condition(operand))
            case ast.UnaryOp(ast.USub(), operand):
                return terms.negative(self.number(operand))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.number(operand)
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                a, b = self.term(left), self.term(right)
                with self._at(node):
                    return terms.arithmetic(_OPERATORS[type(op)], a, b)
            case ast.Compare():
                return self._chain(node)
            case ast.IfExp(test, body, orelse):
                parts = self.condition(test), self.term(body), self.term(orelse)
                with self._at(node):
                    return terms.choice(*parts)
            case ast.Call():
                return self._call(node)
            case ast.BinOp(op=op) | ast.UnaryOp(op=op):
                problem = _INSTEAD.get(type(op), "the operators on numbers are + - * /")
                raise self._source.error(node, problem)
        raise self._source.error(node, "this is not part of the language of expressions")

    @contextmanager
    def _at(self, node: ast.expr) -> Iterator[None]:
        """Give an error its place."""
        try:
            yield
        except QueryError as error:
            raise self._source.error(node, str(error)) from None

    def _value(self, node: ast.Constant) -> Any:
        written = self._source.of(node)
        if not isinstance(node.value, str):
            return node.value
        if written.startswith("@") and written[1:].replace("_", "a").isalnum():
            if written[1:] not in self._params:
                hint = did_you_mean(written[1:], map(str, self._params))
                raise UnknownName(
                    self._source.message(node, f"params has no {written[1:]!r}{hint}")
                )
            return self._params[written[1:]]
        try:
            return ast.literal_eval(written)
        except (SyntaxError, ValueError):
            raise self._source.error(node, "this is not valid quoted text") from None

    def _chain(self, node: ast.Compare) -> Term:
        left, parts = self.term(node.left), []
        for position, (op, right) in enumerate(zip(node.ops, node.comparators, strict=True), 1):
            if isinstance(op, ast.In | ast.NotIn):
                if position < len(node.ops):
                    raise self._source.error(right, "a list cannot be compared with anything")
                items = self._items(right)
                with self._at(node):
                    part = membership(self._reader, left, items)
            elif isinstance(op, ast.Is | ast.IsNot):
                if self._source.of(right) != "None":
                    raise self._source.error(
                        right, "`is` goes only with None; to compare, write =="
                    )
                part, left = truth("is none", left), NOTHING
            else:
                previous, left = left, self.term(right)
                with self._at(node):
                    part = comparison(self._reader, _SIGNS[type(op)], previous, left)
            parts.append(truth("not", part) if isinstance(op, ast.NotIn | ast.IsNot) else part)
        return truth("and", *parts) if len(parts) > 1 else parts[0]

    def _items(self, node: ast.expr) -> list[Term]:
        if isinstance(node, ast.List | ast.Tuple | ast.Set):
            items = list(map(self.term, node.elts))
            for item, place in zip(items, node.elts, strict=True):
                if not item.is_constant:
                    raise self._source.error(place, "a list may hold only plain values")
            return items
        if not (isinstance(node, ast.Constant) and is_many(values := self._value(node))):
            raise self._source.error(node, "`in` needs a list, such as ['a', 'b']")
        with self._at(node):
            return list(map(constant, values))

    def _call(self, node: ast.Call) -> Term:
        if not isinstance(node.func, ast.Name | ast.Attribute):
            raise self._source.error(node, "this is not a function")
        *owner, name = self._path(node.func)
        if name not in FUNCTIONS or (owner and name != "contains"):
            hint = did_you_mean(name, FUNCTIONS) or f"; there are {', '.join(FUNCTIONS)}"
            problem = f"no function {self._source.of(node.func)!r}{hint}"
            raise UnknownName(self._source.message(node, problem))
        least, most = FUNCTIONS[name]
        if node.keywords or not least <= len(node.args) <= most:
            count = f"{least}" if least == most else f"{least} or {'2' if most == 2 else 'more'}"
            noun = "argument" if most == 1 else "arguments"
            raise self._source.error(node, f"{name} takes {count} {noun}, given by position")
        if name == "contains":
            return self._contains(node, owner)
        is_extreme = name in ("min", "max")
        operands = list(map(self.term if is_extreme else self.number, node.args))
        with self._at(node):
            return terms.extreme(name, operands) if is_extreme else terms.function(name, operands)

    def _contains(self, node: ast.Call, owner: list[str]) -> Term:
        from wgsdb.query.text.postings import nodes_with

        words = self.term(node.args[0])
        if not (words.is_constant and words.type == "text"):
            raise self._source.error(node.args[0], "contains takes words in quotes")
        if owner not in ([[end] for end in ENDS] if self._table == "edge" else [[]]):
            problem = "contains is about a node: over edges, write source.contains(...)"
            raise self._source.error(node, problem)
        with self._at(node):
            rows = bytes(memoryview(nodes_with(self._reader, words.expression.value)))
        found = Term(Expression("among", (), rows), "bool", 0, 1)
        return truth(owner[0], found) if owner else found

    def _path(self, node: ast.expr) -> list[str]:
        """The parts of a dotted name, as they were written."""
        if isinstance(node, ast.Name):
            return [self._source.of(node)]
        if not isinstance(node, ast.Attribute):
            raise self._source.error(node, "only a name can come before a dot")
        return [*self._path(node.value), self._source.of(node)[-len(node.attr) :]]

    def _name(self, node: ast.expr) -> Term:
        path = self._path(node)
        if self._table == "edge" and len(path) > 1 and path[0] in ENDS:
            term = self._lookup(node, "node", ".".join(path[1:]))
            return terms.apply(path[0], [term], term.type, term.low, term.high)
        return self._lookup(node, self._table, ".".join(path))

    def _lookup(self, node: ast.expr, table: str, written: str) -> Term:
        """A name in backticks is a column before it is one of the built-in names."""
        catalog, name = self._reader.catalog, written.replace("`", "")
        if (column := column_behind(catalog, f"{table}.{name}")) is None:
            name = name.removeprefix(f"{table}.")
            column = column_behind(catalog, f"{table}.{name}")
        if name in BUILT_IN[table] and (column is None or "`" not in written):
            if name == "id" and table == "node":
                return Term(Expression("id"), "any")
            if name in ("id", "degree"):
                op = "row" if name == "id" else name
                return Term(Expression(op), "int", 0, 2 * catalog.edge_rows)
            if column is None:
                return NOTHING
        if column is None:
            raise UnknownName(self._source.message(node, self._unknown(table, name)))
        type = catalog.columns[column].type
        term = Term(Expression("column", (), column), "text" if type == "kind" else type)
        if type not in ORDERED_TYPES:
            return term
        low, high = self._admitted.bounds(catalog, column)
        return term._replace(low=low, high=high)

    def _unknown(self, table: str, name: str) -> str:
        def names(of: str) -> list[str]:
            return list(dict.fromkeys([*columns_of(self._reader.catalog, f"{of}."), *BUILT_IN[of]]))

        hint = did_you_mean(name, names(table)) or f"; the columns are {', '.join(names(table))}"
        if table == "edge" and name in ENDS:
            hint = f"; an edge's end is {name}.id"
        elif table == "edge" and name in names("node"):
            hint = f"; nodes have it: write source.{name} or target.{name}, or use `through`"
        elif name in names("edge"):
            hint = "; edges have it: use `where`"
        return f"no column {name!r} of {table}s{hint}"
