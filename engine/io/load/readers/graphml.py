"""GraphML. Nested graphs are flattened into one."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from wgsdb.io.load.infer.notation import Cells
from wgsdb.io.load.infer.weights import is_cost_name
from wgsdb.io.load.job import Load, shown
from wgsdb.io.load.readers.xml_events import MISFITS, TRUTHS, TYPES, XmlGraph
from wgsdb.io.load.source import Source
from wgsdb.io.load.whole import Edges, Nodes, graph_rows
from wgsdb.storage.errors import InputError

# TinkerPop's names for a kind.
_KINDS = ("labelV", "labelE")


class _Key(NamedTuple):
    name: str
    type: str
    domain: str


class _Item(NamedTuple):
    """A node or an edge that is still open."""

    line: int
    tags: dict[str, str]
    attrs: dict[str, Any]
    problems: list[str]


def read(source: Source, load: Load) -> None:
    with graph_rows(load, source.name, cells=Cells.MARKUP) as (nodes, edges):
        document = _Document(source, nodes, edges)
        if document.read() and not document.graphs:
            raise InputError(f"{source.name} is not GraphML: it has no <graph>")


class _Document(XmlGraph):
    root = "graphml"

    def __init__(self, source: Source, nodes: Nodes, edges: Edges) -> None:
        super().__init__(source, nodes, edges)
        self.graphs = 0
        self._keys: dict[str, _Key] = {}
        self._defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self._items: list[_Item] = []
        self._directions: list[bool | None] = []
        # The key of the open <data> or <default>, and its text so far.
        self._key = _Key("", "", "")
        self._text: list[str] = []

    def start(self, tag: str, tags: dict[str, str]) -> None:
        if tag in ("data", "default") or tag[:1] == ":":
            if tag == "data":
                id = tags.get("key", "")
                self._key = self._keys.get(id) or _Key(id, "", "")
            self.value_depth, self._text = len(self.open), []
        elif tag in ("node", "edge"):
            if not self._directions:
                raise self.error(f"this <{tag}> is in no <graph>")
            self._items.append(_Item(self.line, tags, dict(self._defaults[tag]), []))
        elif tag == "key":
            self._declare_key(tags)
        elif tag == "graph":
            self._start_graph(tags.get("edgedefault"))
        elif tag == "hyperedge":
            self.edges.reject(self.line, "a hyperedge is no edge")

    def characters(self, text: str) -> None:
        """yEd nests a drawing in <data>, of which only the labels are kept."""
        depth = self.value_depth
        if len(self.open) == depth or (depth and self.open[-1].endswith("Label")):
            self._text.append(text)

    def end(self, written: str) -> None:
        tag = self.open.pop()
        if len(self.open) + 1 == self.value_depth:
            self.value_depth = 0
            if tag[:1] != ":":
                self._end_value(self.open[-1])
        elif self.value_depth:
            if tag.endswith("Label"):
                self._text = ["".join(self._text).strip() + " "]
        elif tag in ("node", "edge"):
            self._end_item(tag, self._items.pop())
        elif tag == "graph":
            default = self._directions.pop()
            if default is not None and self.load.directed is None:
                self.load.declare(default, self.source.name)

    def _declare_key(self, tags: dict[str, str]) -> None:
        id = tags.get("id", "")
        name = tags.get("attr.name", "label" if "yfiles.type" in tags else id)
        type = "list" if "attr.list" in tags else tags.get("attr.type", "")
        name = "kind" if name in _KINDS else name
        self._key = self._keys[id] = _Key(name, type, tags.get("for", "all"))

    def _start_graph(self, default: str | None) -> None:
        if default not in ("directed", "undirected", None):
            raise self.error(f"edgedefault must be directed or undirected, not {shown(default)}")
        if not self._directions:
            if self.graphs:
                raise self.error("a second graph; a file may hold one")
            self.graphs += 1
            self._check_types()
        self._directions.append(None if default is None else default == "directed")

    def _check_types(self) -> None:
        """Some writers, as OSMnx, call everything a string. A length called so gives them away."""
        keys, weight = self._keys.values(), self.load.options.weight
        if all(key.type in ("string", "") for key in keys) and any(
            key.name in ("osmid", weight) or (key.domain != "node" and is_cost_name(key.name))
            for key in keys
        ):
            self.load.note(f"{self.source.name} calls every value a string; types were inferred")
            for table in (self.nodes, self.edges):
                table.notation.cells, table.notation.marks = Cells.TEXT, (".",)

    def _end_value(self, parent: str) -> None:
        key, text = self._key, "".join(self._text)
        if parent not in ("key", "node", "edge") or not (text.strip() or key.type == "string"):
            return
        try:
            convert = json.loads if key.type == "list" else TYPES.get(key.type, str)
            value = convert(text if key.type else text.strip())
        except MISFITS:
            problem = f"{key.name!r} is declared {key.type}, but holds {shown(text)}"
            if parent == "key":
                raise self.error(problem) from None
            self._items[-1].problems.append(problem)
            return
        if parent != "key":
            self._items[-1].attrs[key.name] = value
            return
        for domain, defaults in self._defaults.items():
            if key.domain in (domain, "all"):
                defaults[key.name] = value

    def _end_item(self, tag: str, item: _Item) -> None:
        line, tags, attrs, problems = item
        for name in ("id",) if tag == "node" else ("source", "target"):
            if name not in tags:
                problems.append(f"this {tag} has no {name}")
        if tags.get("directed", "true") not in TRUTHS:
            problems.append(f"directed must be true or false, not {shown(tags['directed'])}")
        if problems:
            self.edges.reject(line, problems[0])
        elif tag == "node":
            self.nodes.node(line, tags["id"], attrs)
        else:
            directed = TRUTHS.get(tags.get("directed", ""), self._directions[-1])
            self.edges.edge(line, tags["source"], tags["target"], attrs, directed)
