"""The formats that `load` reads, and telling which one it was given.

A format is a line here and a module, imported on first use, with `read(source, load)`. It is
given a `Source` (or the object itself, for a format of objects) and the `Load`, and puts nodes
and edges in a `Table` (Arrow arrays) or `Rows` (Python values). `steinlib.py` is a short model.
"""

from __future__ import annotations

import os
import re
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple

from wgsdb.arguments import did_you_mean
from wgsdb.io.bundle import description_path
from wgsdb.io.load.job import Load, Role, flag, shown
from wgsdb.io.load.source import open_source
from wgsdb.storage.errors import InputError


class Format(NamedTuple):
    module: str
    # A file is known by how its content starts (a regular expression), else by its suffix.
    start: bytes | None = None
    suffixes: tuple[str, ...] = ()
    # An object is known by a package that defines its class or a base class, or by a method.
    packages: tuple[str, ...] = ()
    method: str | None = None
    # A table holds nodes or edges, as `load.role` says. Any other format holds a whole graph.
    table: bool = False


FILES: dict[str, Format] = {
    "steinlib": Format("steinlib", rb"(?i)\s*(33D32945 |SECTION +(Graph|Comment))", (".stp",)),
    "parquet": Format("parquet", rb"PAR1\x15", (".parquet",), table=True),
    "feather": Format("parquet", rb"ARROW1\0", (".feather",), table=True),
    "excel": Format("excel", rb"PK\x03\x04|\xd0\xcf\x11\xe0", (".xlsx",), table=True),
    "jsonl": Format(
        "json_lines",
        rb'\s*(\{\s*"[^[\r\n]*\}[ \t]*(\r|\n|$)|\[\s*\{\s*"|\{".*\}\r?\n\{")',
        (".jsonl", ".ndjson"),
        table=True,
    ),
    "sqlite": Format("sqlite", rb"SQLite format 3\0", (".sqlite", ".sqlite3")),
    "ntriples": Format("rdf", None, (".nt",)),
    "turtle": Format(
        "rdf",
        rb"(?:#[^\r\n]*+|\s)*+"
        rb'((?i:@?(prefix +\S*:|base))\s*<|(<[^>\s]*>|_:\S+)\s*<\w+:[^>\s]*>\s*[<"_].*\.)',
        (".ttl",),
    ),
    "dimacs": Format(
        "dimacs",
        rb"(?:c[^\r\n]*+|\s)*+p[ \t]+(sp|edge|col|tw)[ \t]+\d+[ \t]+\d+\s",
        (".gr", ".col", ".clq", ".dimacs"),
    ),
    "matrix-market": Format("matrix_market", rb"(?i)\s*%%?MatrixMarket ", (".mtx",)),
    "metis": Format("metis", None, (".graph", ".metis")),
    "pajek": Format("pajek", rb"(?i)(?:%[^\r\n]*+|\s)*+\*(vertices|network)\s", (".net", ".paj")),
    "graphml": Format("graphml", rb"(?s)\s*(<[?!].*)?<graphml[\s>]", (".graphml", ".xml")),
    "gml": Format("gml", rb"(?:(?:#|Creator |Version )[^\r\n]*+|\s)*+graph\s*\[", (".gml",)),
    "node-link": Format(
        "node_link", rb'\s*\{\s*"(directed|multigraph|graph|nodes|links|edges)"\s*:', (".json",)
    ),
    "tntp": Format("tntp", rb"\s*<NUMBER OF (ZONES|NODES|LINKS)>", (".tntp",), table=True),
    "dict-list": Format("dict_list", rb"(#.*\n)*(\S+[ \t]\S+[ \t]|[^,\n]+,[^,\n]+,)\{['}]"),
    "csv": Format("delimited", table=True),
}
OBJECTS: dict[str, Format] = {
    "networkx": Format("networkx_graph", packages=("networkx",), method="is_multigraph"),
    "pandas": Format("frames", packages=("pandas",), method="itertuples", table=True),
    "arrow": Format("frames", method="__arrow_c_stream__", table=True),
    "adjacency": Format("matrices", packages=("wgsdb",), method="matrix"),
    "scipy": Format("matrices", packages=("scipy",), method="tocoo"),
    "numpy": Format("matrices", packages=("numpy",), method="ndim", table=True),
    "rows": Format("iterables", method="__iter__", table=True),
}
SYNONYMS = {"tsv": "csv", "edgelist": "csv", "snap": "csv", "konect": "csv", "pace": "steinlib"}
_PICKS = {"edges": ("source", "target", "weight", "edge_kind"), "nodes": ("id", "text", "cost")}


def read_graph(edges: Any, nodes: Any, load: Load, format: str | None) -> None:
    """Add files or objects to `load`. `format` is that of the edges, if there are any."""
    ids = load.builder.ids
    if format in (None, "csv", "parquet") and _is_described(edges):
        edges, nodes = import_module("wgsdb.io.load.readers.exported").read_exported(
            edges, nodes, load
        )
        format = None if edges is None else format
    is_files = isinstance(nodes, list) and nodes and all(isinstance(n, os.PathLike) for n in nodes)
    if nodes is not None:
        for table in nodes if is_files else [nodes]:
            _read(table, load, "nodes", format if edges is None else None)
    listed = len(ids)
    if edges is not None:
        _read(edges, load, "edges", format)
    if nodes is not None and len(ids) > listed:
        load.report.missing_nodes = len(ids) - listed
        some = ", ".join(shown(ids.key(number)) for number in range(listed, len(ids))[:3])
        load.note(
            f"edges name nodes that the table of nodes lacks, such as {some}; they were added"
        )
    _note_unused_picks(load)


def _note_unused_picks(load: Load) -> None:
    for role, keywords in _PICKS.items():
        if not any(table.role == role for table in load.report.tables):
            for keyword in keywords:
                if getattr(load.options, keyword) is not None:
                    load.note(f"{flag(keyword)} was not used: there was no table of {role}")


def _is_described(edges: Any) -> bool:
    """Whether `export` may have written it."""
    is_path = isinstance(edges, str | os.PathLike) and edges != "-"
    return is_path and os.path.isfile(description_path(os.path.expanduser(os.fsdecode(edges))))


def _read(given: Any, load: Load, role: Role, format: str | None) -> None:
    load.role = role
    if not isinstance(given, str | os.PathLike) and not hasattr(given, "read"):
        load.format = _format_of_object(given, role)
        _run(OBJECTS[load.format], given, load)
        return
    with open_source(given, load) as source:
        load.format = _named(format) if format else _format_of_file(source.start, source.suffix)
        _run(FILES[load.format], source, load)


def _run(format: Format, source: Any, load: Load) -> None:
    if load.role == "nodes" and not format.table:
        raise InputError(f"nodes must be a table, and {load.format} holds a whole graph")
    options = load.options
    is_alone = format.table and load.role == "edges" and not load.report.tables
    if is_alone and options.kind is not None and options.edge_kind is None:
        load.options = replace(options, kind=None, edge_kind=options.kind)  # There are no nodes.
    import_module(f"wgsdb.io.load.readers.{format.module}").read(source, load)


def _named(format: str) -> str:
    name = str(format).lower()
    name = SYNONYMS.get(name, name)
    if name in FILES:
        return name
    for name, known in FILES.items():
        if f".{format}".lower() in known.suffixes:
            return name
    hint = did_you_mean(format, FILES) or f"; choose from {', '.join(FILES)}"
    raise InputError(f"unknown format {format!r}{hint}")


def _format_of_file(start: bytes, suffix: str) -> str:
    for name, format in FILES.items():
        if format.start and re.match(format.start, start):
            return name
    return next((name for name, format in FILES.items() if suffix in format.suffixes), "csv")


def _format_of_object(given: Any, role: Role) -> str:
    packages = {base.__module__.partition(".")[0] for base in type(given).__mro__}
    for name, format in OBJECTS.items():
        if (not format.packages or packages.intersection(format.packages)) and (
            not format.method or hasattr(given, format.method)
        ):
            return name
    raise InputError(f"{role} must be a file, a table or an iterable, not {given!r:.60}")
