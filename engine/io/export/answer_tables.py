"""Answers as flat tables of nodes and of edges, with every attribute."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

import pyarrow as pa

from wgsdb.draw.drawable import Drawable
from wgsdb.io.export.arrow_batches import TYPES, Field, OutputGraph, OutputTable, headed
from wgsdb.io.export.mixed import to_json
from wgsdb.records import Id
from wgsdb.storage.progress import Progress, silent

_TYPES = {bool: "bool", int: "int", float: "float", str: "text", datetime: "time"}
# A row's ids, and its attributes.
Row = tuple[list[Any], dict[str, Any]]


class AnswerTable(OutputTable):
    def __init__(self, keys: list[str], rows: list[Row], numbered: bool, always: list[str]) -> None:
        """`always` are the attributes that it has even with no rows."""
        self._rows = rows
        ends = ("source", "target") if "source" in keys else ("id",)
        self.fields = [Field(k, "text" if k in ends and not numbered else "int") for k in keys]
        names = dict.fromkeys([*always, *(name for _, attrs in rows for name in attrs)])
        for attribute, name in headed(names, set(keys)):
            type = _type_of([attrs.get(attribute) for _, attrs in rows])
            self.fields.append(Field(name, type, attribute))

    def batches(self, progress: Progress = silent) -> Iterator[pa.RecordBatch]:
        arrays = []
        for place, field in enumerate(self.fields):
            if field.attribute is None:
                spell = str if field.type == "text" else int
                values: list[Any] = [spell(ids[place]) for ids, _ in self._rows]
            else:
                values = [attrs.get(field.attribute) for _, attrs in self._rows]
            values = list(map(to_json, values)) if field.type == "any" else values
            arrays.append(pa.array(values, TYPES[field.type]))
        if self._rows:
            yield pa.RecordBatch.from_arrays(arrays, schema=self.schema)


def flat_table(answers: Sequence[Drawable], table: str, ranked: bool) -> AnswerTable:
    """A row for each node or edge of each answer, in order; if `ranked`, with its `rank`."""
    keys = ["id"] if table == "nodes" else ["id", "source", "target"]
    rows = []
    for rank, answer in enumerate(answers, 1):
        for ids, attrs in _node_rows([answer]) if table == "nodes" else _edge_rows([answer]):
            rows.append(([rank, *ids] if ranked else ids, attrs))
    always = ["kind", "text", "cost"] if table == "nodes" else ["weight", "kind"]
    return AnswerTable(["rank", *keys] if ranked else keys, rows, _are_numbered(answers), always)


def union(answers: Sequence[Drawable]) -> OutputGraph:
    """The graph of all the answers together."""
    nodes, numbered = _node_rows(answers), _are_numbered(answers)
    edges = [(ids[1:], attrs) for ids, attrs in _edge_rows(answers)]
    tables = {
        "nodes": AnswerTable(["id"], nodes, numbered, []),
        "edges": AnswerTable(["source", "target"], edges, numbered, ["weight"] if edges else []),
    }
    directed = any(answer._arrows for answer in answers)
    return OutputGraph(tables.__getitem__, directed, len(nodes), len(edges), {})


def _node_rows(answers: Sequence[Drawable]) -> list[Row]:
    """`terminal` marks the nodes that the query asked for, and `match` says what each matches."""
    marks: dict[Id, dict[str, None]] = {}
    for answer in answers:
        for id, tags in (answer._marks() or answer._ends()).items():
            marks.setdefault(id, {}).update(dict.fromkeys(tags))
    nodes = {id: node for answer in answers for id, node in answer.details.items()}
    taken = {name for node in nodes.values() for name in node.attrs}
    terminal, match = (f"is_{name}" if name in taken else name for name in ("terminal", "match"))
    rows: list[Row] = []
    for id, node in nodes.items():
        own = {"kind": node.kind, "text": node.text or None, "cost": node.cost} | node.attrs
        if marks:
            own |= {terminal: id in marks, match: ", ".join(marks.get(id, ())) or None}
        rows.append(([id], {name: value for name, value in own.items() if value is not None}))
    return rows


def _edge_rows(answers: Sequence[Drawable]) -> list[Row]:
    rows: list[Row] = []
    for edge in {edge.id: edge for answer in answers for edge in answer.edges}.values():
        own = {"weight": edge.weight, "kind": edge.kind} | edge.attrs
        given = {name: value for name, value in own.items() if value is not None}
        rows.append(([edge.id, edge.source, edge.target], given))
    return rows


def _are_numbered(answers: Sequence[Drawable]) -> bool:
    return all(isinstance(id, int) for answer in answers for id in answer.nodes)


def _type_of(values: list[Any]) -> str:
    types = {_TYPES.get(type(value), "any") for value in values if value is not None}
    if types == {"int"} and not all(-(2**63) <= (value or 0) < 2**63 for value in values):
        return "any"
    return "any" if len(types) > 1 else types.pop() if types else "text"
