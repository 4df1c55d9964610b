"""The graph as GraphML and as DOT. Users' text is only ever a quoted value."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from wgsdb.io.export.arrow_batches import OutputGraph
from wgsdb.io.export.mixed import to_json
from wgsdb.io.load.job import shown
from wgsdb.storage.errors import InputError
from wgsdb.storage.progress import Progress

_XML_TYPES = {"int": "long", "float": "double", "bool": "boolean"}
_XML_ESCAPES = str.maketrans({char: f"&#{ord(char)};" for char in '&<>"\t\n\r'})
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"})
# Graphviz reads at most 16 KiB in one pair of quotes.
_DOT_PIECE = 2000


def graphml_lines(graph: OutputGraph, progress: Progress) -> Iterator[str]:
    tables = {tag: graph.table(tag + "s") for tag in ("node", "edge")}
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    keys: dict[tuple[str, str], str] = {}
    for tag, table in tables.items():
        for field in table.fields:
            if field.attribute is not None:
                key = keys[tag, field.attribute] = f"d{len(keys)}"
                name, type = _xml(field.attribute), _XML_TYPES.get(field.type, "string")
                yield f'<key id="{key}" for="{tag}" attr.name="{name}" attr.type="{type}"/>\n'
    yield f'<graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    for tag, table in tables.items():
        for ids, attrs in table.records(progress):
            ends = "".join(
                f' {f.name}="{_xml(id)}"' for f, id in zip(table.fields, ids, strict=False)
            )
            data = "".join(f'<data key="{keys[tag, n]}">{_xml(v)}</data>' for n, v in attrs.items())
            yield f"<{tag}{ends}>{data}</{tag}>\n"
    yield "</graph>\n</graphml>\n"


def dot_lines(graph: OutputGraph, progress: Progress) -> Iterator[str]:
    """Attributes are named `data_...`, since Graphviz would act on one named `image` or `URL`."""
    word, link = ("digraph", " -> ") if graph.directed else ("graph", " -- ")
    yield word + " {\n"
    for table in ("nodes", "edges"):
        for ids, attrs in graph.table(table).records(progress):
            shows = (
                ids if table == "nodes" else [attrs[n] for n in ("weight", "kind") if n in attrs]
            )
            label = " ".join(map(_text, shows)).replace("&", "&amp;")
            data = "".join(f", {_dot('data_' + name)}={_dot(v)}" for name, v in attrs.items())
            yield f"  {link.join(map(_dot, ids))} [label={_dot(label)}{data}];\n"
    yield "}\n"


def _text(value: Any) -> str:
    if type(value) in (str, int, float):
        return str(value)
    return value.isoformat() if isinstance(value, datetime) else to_json(value) or ""


def _xml(value: Any) -> str:
    if type(value) in (int, float):
        return str(value).replace("inf", "INF")
    text = _text(value)
    if bad := _NOT_XML.search(text):
        raise _unwritable("GraphML", bad[0], text)
    return text.translate(_XML_ESCAPES)


def _dot(value: Any) -> str:
    text = _text(value)
    if "\0" in text:
        raise _unwritable("DOT", "\0", text)
    pieces = (text[start : start + _DOT_PIECE] for start in range(0, len(text) or 1, _DOT_PIECE))
    return " + ".join(f'"{piece.translate(_DOT_ESCAPES)}"' for piece in pieces)


def _unwritable(format: str, char: str, text: str) -> InputError:
    return InputError(f"{format} cannot hold the {char!r} in {shown(text)}; CSV and Parquet can")
