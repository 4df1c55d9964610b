"""The one language of conditions, costs and derived columns: from text to an `Expression`.

`syntax` parses, `compiler` looks names up and checks types, and `terms` builds the operations.
Nothing is ever run by Python.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from wgsdb.planning.expressions.compiler import Compiler
from wgsdb.planning.expressions.syntax import Source
from wgsdb.planning.expressions.terms import Term
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.expression import Cost, Expression
from wgsdb.storage.graph.filters import EVERYTHING, Filter


def compile_term(
    reader: Reader, keyword: str, text: str, table: str, params: Mapping[str, Any] | None
) -> Term:
    """Any expression over the `table` "edge" or "node". Errors call it `keyword`."""
    source = Source(keyword, text)
    return Compiler(reader, source, table, params, EVERYTHING).term(source.tree)


def compile_condition(
    reader: Reader, keyword: str, text: str, table: str, params: Mapping[str, Any] | None
) -> Expression:
    source = Source(keyword, text)
    return Compiler(reader, source, table, params, EVERYTHING).condition(source.tree).expression


def compile_cost(
    reader: Reader, keyword: str, text: str, params: Mapping[str, Any] | None, admitted: Filter
) -> str | Cost:
    """A number for each edge, with bounds on those that are `admitted`; or just a column."""
    source = Source(keyword, text)
    term = Compiler(reader, source, "edge", params, admitted).number(source.tree)
    if term.expression.op == "column" and term.type != "any":
        return str(term.expression.value)
    return Cost(text.strip(), term.expression, term.type in ("int", "bool"), term.low, term.high)
