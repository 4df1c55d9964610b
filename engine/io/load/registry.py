"""The formats that `load` reads, and telling which one it was given.

A format is a line here and a module, imported on first use, with `read(source, load)`. It is
given a `Source` (or the object itself, for a format of objects) and the `Load`, and puts nodes
and edges in a `Table` (Arrow arrays) or `Rows` (Python values). `neighbors.py` is a short model.
"""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from wgsdb.arguments import did_you_mean
from wgsdb.io.load.job import Role, flag
from wgsdb.io.load.source import Source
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
    "feather": Format(
        "parquet", rb"(?s)ARROW1\0|\xff{4}..\0\0", (".feather", ".arrow", ".arrows"), table=True
    ),
    "excel": Format("excel", rb"PK\x03\x04|\xd0\xcf\x11\xe0", (".xlsx",), table=True),
    "apoc": Format("apoc", rb'\{"type":\s*"node",\s*"id":\s*"\d+",\s*"(labels|properties)"'),
    "cytoscape": Format(
        "node_link", rb'\s*\[\s*\{\s*"(data"\s*:\s*\{|group"\s*:\s*"(nodes|edges)")', (".cyjs",)
    ),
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
        rb"(?:c[^\r\n]*+|\s)*+p[ \t]+(sp|edges?|col|tw|ds|tdp|max|min|asn|cnf)[ \t]+\d+[ \t]+\d+\s",
        (".gr", ".col", ".clq", ".dimacs"),
    ),
    "coordinates": Format("dimacs", rb"(?:c[^\r\n]*+|\s)*+p +aux +sp +co ", table=True),
    "matrix-market": Format("matrix_market", rb"(?i)\s*%%?MatrixMarket ", (".mtx",)),
    "metis": Format("metis", None, (".graph", ".mgraph", ".metis")),
    "pajek": Format(
        "pajek",
        rb"(?i)(?:%[^\r\n]*+|\s)*+\*(vertices|network|partition|vector)\s",
        (".net", ".paj"),
    ),
    "graphml": Format("graphml", rb"(?s)\s*(<[?!].*)?<graphml[\s>]", (".graphml", ".xml")),
    "gexf": Format("gexf", rb"(?s)\s*(<[?!].*)?<gexf[\s>]", (".gexf",)),
    "sif": Format("neighbors", None, (".sif",)),
    "adjlist": Format("neighbors", None, (".adjlist",)),
    "gml": Format("gml", rb"(?:(?:#|Creator |Version )[^\r\n]*+|\s)*+graph\s*\[", (".gml",)),
    "node-link": Format(
        "node_link",
        rb'(?s)\s*\{(\s*"(directed|multigraph|graph|nodes|links|edges)|.*"elements)"\s*:',
        (".json",),
    ),
    "tntp": Format("tntp", rb"\s*<NUMBER OF (ZONES|NODES|LINKS)>", (".tntp",), table=True),
    "dict-list": Format("dict_list", rb"(#.*\n)*(\S+[ \t]\S+[ \t]|[^,\n]+,[^,\n]+,)\{['}]"),
    "matrix": Format("labelled_matrix"),
    "csv": Format("delimited", table=True),
}
FOLDER = FILES["parquet"]
OBJECTS: dict[str, Format] = {
    "networkx": Format("networkx_graph", packages=("networkx",), method="is_multigraph"),
    "view": Format("networkx_graph", packages=("networkx",), method="isdisjoint", table=True),
    "pandas": Format("frames", packages=("pandas",), method="itertuples", table=True),
    "lazy": Format("frames", packages=("polars",), method="collect", table=True),
    "series": Format("iterables", packages=("pandas", "polars"), method="to_list", table=True),
    "array": Format("iterables", packages=("pyarrow",), method="null_count", table=True),
    "arrow": Format("frames", method="__arrow_c_stream__", table=True),
    "adjacency": Format("matrices", packages=("wgsdb",), method="matrix"),
    "scipy": Format("matrices", packages=("scipy",), method="tocoo"),
    "numpy": Format("matrices", packages=("numpy",), method="ndim", table=True),
    "rows": Format("iterables", method="__iter__", table=True),
}
SYNONYMS = {"tsv": "csv", "edgelist": "csv", "snap": "csv", "konect": "csv", "pace": "steinlib"}
# Formats that are known by how they start, and are not read.
_UNREAD = {
    "Graphviz DOT": rb'(?i)(?://[^\n]*+|\s)*+(strict\s+)?(di)?graph\s*("[^"\n]*"|\w*)\s*\{',
    "GeoJSON": rb'(?s)\s*\{.{0,200}"type"\s*:\s*"FeatureCollection"',
    "JSON-LD": rb'\s*\{\s*"@(context|graph)"',
    "RDF/XML": rb"(?s)\s*(<[?!].*)?<rdf:RDF\s",
    "OpenStreetMap XML": rb"(?s)\s*(<[?!].*)?<osm\s",
    "OpenStreetMap PBF": rb"(?s).{6}OSMHeader",
    "XGMML": rb"(?s)\s*(<[?!].*)?<graph\s[^>]*XGMML",
    "UCINET DL": rb"(?i)\s*dl[\s,]+(n|nr|nm|format)\s*=",
    "GUESS GDF": rb"(?i)\s*nodedef>",
    "Netdraw VNA": rb"(?i)\s*\*(node|tie) data",
    "Tulip TLP": rb'\s*\(tlp "',
    "LEDA": rb"(?:#[^\r\n]*+|\s)*+LEDA\.GRAPH",
    "graph6": rb">>(di)?(graph|sparse)6<<",
    "TSPLIB": rb"(?s)\s*NAME\s*:.*\nDIMENSION\s*:",
    "a Cypher script": rb"(?i)\s*(:begin\s|(create|merge) \(\w*:)",
    "a pickle": rb"\x80[\x02-\x05]",
    "a NumPy file": rb"\x93NUMPY",
    "a MATLAB file": rb"MATLAB \d\.\d MAT-file",
    "HDF5": rb"\x89HDF\r\n",
    "R data": rb"RD[XA][23]\n|X\n\0\0\0",
    "Avro": rb"Obj\x01",
    "ORC": rb"ORC[\0-\x08\x11]",
    "a DuckDB database": rb"(?s).{8}DUCK.\0\0\0",
    "a shapefile": rb"\0\0\x27\x0a",
    "an OpenDocument file": rb"(?s)PK\x03\x04.{26}mimetypeapplication/vnd\.oasis",
    "a graph-tool file": rb"\xe2\x9b\xbe gt",
}
_UNREAD_PACKINGS = {
    "Zstandard": b"\x28\xb5\x2f\xfd",
    "7-Zip": b"7z\xbc\xaf",
    "RAR": b"Rar!\x1a",
    "LZ4": b"\x04\x22\x4d\x18",
}


def named(format: str) -> str:
    name = str(format).lower()
    name = SYNONYMS.get(name, name)
    if name in FILES:
        return name
    for name, known in FILES.items():
        if f".{format}".lower() in known.suffixes:
            return name
    hint = did_you_mean(format, FILES) or f"; choose from {', '.join(FILES)}"
    raise InputError(f"unknown format {format!r}{hint}")


def format_of_file(source: Source) -> str:
    start, suffix = source.start, source.suffix
    for name, magic in _UNREAD_PACKINGS.items():
        if start.startswith(magic):
            raise InputError(f"{source.name} is packed with {name}; unpack it first")
    for name, pattern in _UNREAD.items():
        if re.match(pattern, start):
            raise InputError(
                f"{source.name} is {name}, which wgsdb does not read; convert it to GraphML or "
                f"CSV, or if it is something else, name that with {flag('format')}"
            )
    for name, format in FILES.items():
        if format.start and re.match(format.start, start):
            return name
    if re.match(rb"(?i)[^*]*[\r\n]\*vertices +\d+\s", start):  # Under a title.
        return "pajek"
    return next((name for name, format in FILES.items() if suffix in format.suffixes), "csv")


def format_of_object(given: Any, role: Role) -> str:
    packages = {base.__module__.partition(".")[0] for base in type(given).__mro__}
    for name, format in OBJECTS.items():
        if (not format.packages or packages.intersection(format.packages)) and (
            not format.method
            or hasattr(type(given), format.method)
            or format.method in getattr(given, "__dict__", ())
        ):
            return name
    raise InputError(f"{role} must be a file, a table or an iterable, not {given!r:.60}")
