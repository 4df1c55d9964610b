"""Taking what a load was given, nodes and then edges, to the readers of their formats."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np
import pyarrow as pa

from wgsdb.display import counted
from wgsdb.io.bundle import description_path
from wgsdb.io.load import registry
from wgsdb.io.load.infer.roles import PICKS, MissingColumn
from wgsdb.io.load.job import EdgesFirst, Load, Role, flag, picks, shown
from wgsdb.io.load.rows import BATCH_ROWS
from wgsdb.io.load.source import open_source, path_of
from wgsdb.storage.errors import InputError

# The options that only some readers have a use for.
_TEXT_TABLES = {"delimited", "labelled_matrix", "excel"}
_TABLES = {"delimited", "excel", "frames", "parquet", "matrices", "exported"}
_READERS_OF = {
    "sheet": {"excel"},
    "node_sheet": {"excel"},
    "table_costs": {"sqlite"},
    "delimiter": {"delimited", "labelled_matrix", "neighbors"},
    **dict.fromkeys(("header", "comment"), _TEXT_TABLES),
    **dict.fromkeys(("columns", "node_columns"), _TABLES),
}


def read_graph(edges: Any, nodes: Any, load: Load, format: str | None) -> None:
    """Add files or objects to `load`. `format` is that of the edges, if there are any."""
    ids, known = load.builder.ids, len(load.builder.ids)
    load.has_edges = edges is not None
    load.can_reread = all(map(_can_reread, [edges, *_tables(nodes)]))
    path = path_of(edges)
    if format in (None, "csv", "parquet") and path and os.path.isfile(description_path(path)):
        is_read, nodes = _reader("exported", load).read_exported(path, nodes, load)
        edges, format = (None, None) if is_read else (edges, format)
    waiting = []
    for table in _tables(nodes):
        load.edges_follow = edges is not None and _can_reread(table)
        try:
            _read(table, load, "nodes", format if edges is None else None)
        except EdgesFirst:
            waiting.append(table)
    listed, load.edges_follow = len(ids), False
    if edges is not None:
        _read(edges, load, "edges", format, is_alone=nodes is None)
    for table in waiting:
        load.nodes_follow = True
        _read(table, load, "nodes", None)
    if waiting:
        rows = sum(table.rows for table in load.report.tables[-len(waiting) :])
        _note_missing(load, len(ids) - listed - rows, "")
    elif nodes is not None:
        some = ", ".join(shown(ids.key(number)) for number in range(listed, len(ids))[:3])
        _note_missing(load, len(ids) - listed, f", such as {some}")
    _give_kind(load, range(known, len(ids)))
    _check_options(load)


def _tables(nodes: Any) -> list[Any]:
    is_files = isinstance(nodes, list) and nodes and all(isinstance(n, os.PathLike) for n in nodes)
    return [] if nodes is None else nodes if is_files else [nodes]


def _is_open(given: Any) -> bool:
    """Whether it is an open file, and not a frame with a column named `read`."""
    return callable(getattr(given, "read", None))


def _can_reread(given: Any) -> bool:
    if (path := path_of(given)) is not None:
        return os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path)
    is_stream = _is_open(given) or hasattr(given, "read_next_batch")
    return not is_stream and not isinstance(given, str | Iterator)


def _reader(module: str, load: Load) -> Any:
    load.readers.add(module)
    return import_module(f"wgsdb.io.load.readers.{module}")


def _read(given: Any, load: Load, role: Role, format: str | None, is_alone: bool = False) -> None:
    def run(format: registry.Format, source: Any) -> None:
        if role == "nodes" and not format.table:
            raise InputError(f"nodes must be a table, and {load.format} holds a whole graph")
        options = load.options
        if is_alone and format.table and options.kind is not None and options.edge_kind is None:
            load.options = replace(options, kind=None, edge_kind=options.kind)
        _reader(format.module, load).read(source, load)

    load.role = role
    if (path := path_of(given)) is not None and os.path.isdir(path):
        load.format = "parquet"
        run(registry.FOLDER, path)
    elif isinstance(given, str | os.PathLike) or _is_open(given):
        with open_source(given, load) as source:
            load.format = registry.named(format) if format else registry.format_of_file(source)
            run(registry.FILES[load.format], source)
    else:
        load.format = registry.format_of_object(given, role)
        run(registry.OBJECTS[load.format], given)


def _note_missing(load: Load, count: int, examples: str) -> None:
    if count > 0:
        load.report.missing_nodes = count
        load.note(f"edges name nodes that the table of nodes lacks{examples}; they were added")


def _give_kind(load: Load, new: range) -> None:
    """Nodes that only edges name are the load's too."""
    if (kind := load.options.nodes_are) is not None:
        for start in new[::BATCH_ROWS]:
            nodes = np.arange(start, min(start + BATCH_ROWS, new.stop), dtype=np.uint32)
            kinds = {"kind": pa.repeat(kind, len(nodes))}
            load.builder.add_attributes("node.", load.builder.scratch.keep(nodes), kinds)


def _check_options(load: Load) -> None:
    """No option is ignored in silence, and none leaves out most of a file."""
    report = load.report
    for role, keywords in PICKS.items():
        if not any(table.role == role for table in report.tables):
            for keyword in keywords:
                if getattr(load.options, keyword) is not None:
                    load.note(f"{flag(keyword)} was not used: there was no table of {role}")
    for keyword, readers in _READERS_OF.items():
        if getattr(load.options, keyword) is not None and readers.isdisjoint(load.readers):
            load.note(f"{flag(keyword)} was not used: it does not apply to {load.format}")
    for pick in picks(load.options.times):
        if pick not in load.times_found and report.tables:
            raise MissingColumn(f"no table has a column {pick!r}, other than ids, to read as times")
    if report.skipped > (kept := sum(table.rows for table in report.tables)):
        load.note(
            f"most rows were skipped, and only {counted(kept, 'row')} kept, so the file was "
            "probably misread; check the format, and which columns are picked"
        )
