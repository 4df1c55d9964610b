"""Results for programs: plain data for `--json`, and rows for `--csv`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import wgsdb

Row = dict[str, Any]
_ENDS = ("source", "target")
jsonable = wgsdb.display.jsonable


def to_json(value: Any) -> str:
    """One line of ASCII, so no text in it can reach a terminal as a control."""
    import json

    return json.dumps(jsonable(value), allow_nan=False)


def csv_lines(table: list[Row], escape: bool) -> Iterator[str]:
    """A header and rows. With `escape`, control characters are spelled out for a terminal."""
    import csv
    import io

    header = {name: name for row in table for name in row}
    for row in [header, *table] if table else []:
        line = io.StringIO()
        # A line break in a cell is quoted only if the writer has it as an ending.
        csv.writer(line, lineterminator="\r\n").writerow([_cell(row.get(name)) for name in header])
        text = line.getvalue().removesuffix("\r\n")
        yield wgsdb.display.printable(text) if escape else text


def with_details(result: Any) -> Any:
    """An answer, or each of a list of them, with its nodes in full under `details`."""
    if isinstance(result, wgsdb.Answer):
        return result.to_dict() | {"details": list(result.details.values())}
    return list(map(with_details, result)) if isinstance(result, list | wgsdb.Ranked) else result


def rows(result: Any, first_rank: int, details: bool = False) -> list[Row]:
    """A row for each record. An answer has one for each edge, beside its rank and cost."""
    if result is None:
        return []
    items: Iterable[Any] = [result]
    if isinstance(result, Iterable) and not isinstance(result, str | Mapping):
        items = result
    table = []
    for rank, item in enumerate(items, first_rank):
        if isinstance(item, wgsdb.Answer):
            table += _answer_rows(item, rank, details)
        else:
            data = jsonable(item)
            table.append(_flat(data) if isinstance(data, dict) else {"result": data})
    return table


def _answer_rows(answer: wgsdb.Answer, rank: int, details: bool) -> list[Row]:
    fields = jsonable(answer)
    edges, nodes = fields.pop("edges"), fields.pop("nodes")
    if isinstance(fields["cost"], list):
        names = getattr(answer, "weights", ("low", "high"))
        fields["cost"] = dict(zip(names, fields["cost"], strict=True))
    if isinstance(fields.get("matches"), list):
        fields["matches"] = dict(enumerate(fields["matches"]))
    fields = {name: value for name, value in fields.items() if not isinstance(value, list)}
    parts = [{"edge": edge.pop("id"), **edge} for edge in edges]
    joined = {part[end] for part in parts for end in _ENDS}
    parts += [{"source": id} for id in nodes if id not in joined]
    for part in parts if details else ():
        for end in [end for end in _ENDS if end in part]:
            node = _flat(jsonable(answer.details[part[end]]))
            part |= {f"{end}.{name}": value for name, value in node.items() if name != "id"}
    return [_flat({"rank": rank} | fields | part) for part in parts]


def _flat(data: Row) -> Row:
    """Inner dicts become columns `outer.inner`; an attribute keeps its name if that is free."""
    row = {}
    for name, value in data.items():
        if not isinstance(value, dict):
            row[name] = value
            continue
        for inner, item in value.items():
            row[inner if name == "attrs" and inner not in data else f"{name}.{inner}"] = item
    return row


def _cell(value: Any) -> Any:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    if isinstance(value, bool | list | dict):
        return to_json(value)
    if isinstance(value, str) and re.match(wgsdb.display.FORMULA, value):
        return "'" + value
    return value
