"""GraphML, read as a stream of XML events. Nested graphs are flattened into one.

A file that declares an entity is refused, so nothing is ever expanded or fetched.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple
from xml.parsers import expat

from wgsdb.io.load.job import Load, shown
from wgsdb.io.load.source import MAX_LINE_BYTES, Source, too_long
from wgsdb.io.load.whole import MAX_DEPTH, Edges, Nodes, graph_rows
from wgsdb.storage.errors import Error, InputError

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_TYPES: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "integer", "long"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: _TRUTHS[text.strip().lower()],
}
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
    with graph_rows(load, source.name) as (nodes, edges):
        document = _Document(source, nodes, edges)
        for chunk in source.chunks():
            document.feed(chunk)
            source.show_progress()
            if edges.is_full:
                return
        document.feed(b"")
        if not document.graphs:
            raise InputError(f"{source.name} is not GraphML: it has no <graph>")


class _Document:
    def __init__(self, source: Source, nodes: Nodes, edges: Edges) -> None:
        self.graphs = 0
        self._source, self._nodes, self._edges, self._load = source, nodes, edges, nodes.load
        self._keys: dict[str, _Key] = {}
        self._defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self._open: list[str] = []
        self._items: list[_Item] = []
        self._directions: list[bool | None] = []
        # The key of the open <data> or <default>, how deep that lies, and its text so far.
        self._key, self._key_depth = _Key("", "", ""), 0
        self._text: list[str] = []
        self._fed = self._last_tag = 0
        parser = self._parser = expat.ParserCreate(self._load.options.encoding)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._entity

    def feed(self, chunk: bytes) -> None:
        """An empty chunk ends the document."""
        try:
            self._parser.Parse(chunk, not chunk)
        except Error:
            raise
        except expat.ExpatError as error:
            problem = expat.ErrorString(error.code)
            raise InputError(f"{self._source.where(error.lineno)}: not XML: {problem}") from None
        except (LookupError, ValueError) as error:  # An encoding that the parser lacks.
            raise InputError(f"{self._source.name} cannot be read as XML: {error}") from None
        self._fed += len(chunk)
        if self._fed - self._last_tag > MAX_LINE_BYTES:
            raise too_long(self._source.where(self._parser.CurrentLineNumber))

    def _error(self, problem: str) -> InputError:
        return InputError(f"{self._source.where(self._parser.CurrentLineNumber)}: {problem}")

    def _entity(self, name: str, *details: object) -> None:
        raise self._error(f"the XML entity {shown(name)} is refused: entities are not expanded")

    def _start(self, tag: str, tags: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self._open and tag != "graphml":
            raise self._error(f"expected <graphml>, but found {shown(tag)}")
        self._open.append(tag)
        if len(self._open) > MAX_DEPTH:
            raise self._error(f"elements nest more than {MAX_DEPTH} deep")
        if self._key_depth:
            return
        self._last_tag = self._parser.CurrentByteIndex
        if tag in ("data", "default"):
            self._start_value(tag, tags)
        elif tag in ("node", "edge"):
            if not self._directions:
                raise self._error(f"this <{tag}> is in no <graph>")
            line = self._parser.CurrentLineNumber
            self._items.append(_Item(line, tags, dict(self._defaults[tag]), []))
        elif tag == "key":
            self._declare_key(tags)
        elif tag == "graph":
            self._start_graph(tags.get("edgedefault"))
        elif tag == "hyperedge":
            self._edges.reject(self._parser.CurrentLineNumber, "a hyperedge is no edge")

    def _declare_key(self, tags: dict[str, str]) -> None:
        id = tags.get("id", "")
        name = tags.get("attr.name", "label" if "yfiles.type" in tags else id)
        name = "kind" if name in _KINDS else name
        self._key = self._keys[id] = _Key(name, tags.get("attr.type", ""), tags.get("for", "all"))

    def _start_graph(self, default: str | None) -> None:
        if default not in ("directed", "undirected", None):
            raise self._error(f"edgedefault must be directed or undirected, not {shown(default)}")
        if not self._directions:
            if self.graphs:
                raise self._error("a second graph; a file may hold one")
            self.graphs += 1
        self._directions.append(None if default is None else default == "directed")

    def _start_value(self, tag: str, tags: dict[str, str]) -> None:
        if tag == "data":
            id = tags.get("key", "")
            self._key = self._keys.get(id) or _Key(id, "", "")
        self._key_depth, self._text = len(self._open), []

    def _characters(self, text: str) -> None:
        """yEd nests a drawing in <data>, of which only the label is kept."""
        if len(self._open) == self._key_depth or (self._key_depth and "Label" in self._open[-1]):
            self._text.append(text)

    def _end(self, _: str) -> None:
        tag = self._open.pop()
        if len(self._open) + 1 == self._key_depth:
            self._key_depth = 0
            self._end_value(self._open[-1])
        elif self._key_depth:
            return
        elif tag in ("node", "edge"):
            self._end_item(tag, self._items.pop())
        elif tag == "graph":
            default = self._directions.pop()
            if default is not None and self._load.directed is None:
                self._load.declare(default, self._source.name)

    def _end_value(self, parent: str) -> None:
        key, text = self._key, "".join(self._text)
        if parent not in ("key", "node", "edge") or not (text.strip() or key.type == "string"):
            return
        try:
            value = _TYPES.get(key.type, str)(text if key.type else text.strip())
        except (ValueError, KeyError):
            problem = f"{key.name!r} is declared {key.type}, but holds {shown(text)}"
            if parent == "key":
                raise self._error(problem) from None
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
        needed = ("id",) if tag == "node" else ("source", "target")
        problems += [f"this {tag} has no {name}" for name in needed if name not in tags]
        if tags.get("directed", "true") not in _TRUTHS:
            problems.append(f"directed must be true or false, not {shown(tags['directed'])}")
        if problems:
            self._edges.reject(line, problems[0])
        elif tag == "node":
            self._nodes.node(line, tags["id"], attrs)
        else:
            directed = _TRUTHS.get(tags.get("directed", ""), self._directions[-1])
            if directed is not None:
                self._load.declare(directed, self._source.name)
            self._edges.edge(line, tags["source"], tags["target"], attrs)
