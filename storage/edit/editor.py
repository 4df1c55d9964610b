"""Adding, changing and removing single nodes and edges.

Ids, ends and columns change at once. Changes to adjacency and kind lists are collected, so that
`finish` rewrites each list once however often it changed.
Invariant: every method checks its arguments before it changes anything.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from operator import itemgetter
from struct import Struct
from typing import Any

from wgsdb.storage.edit.attributes import Row, TableEditor
from wgsdb.storage.edit.dictionary import DictionaryEditor
from wgsdb.storage.edit.lists import Item, ListEditor
from wgsdb.storage.edit.typecheck import MAX_VALUE_BYTES, Value
from wgsdb.storage.errors import InputError, NotFound
from wgsdb.storage.file.catalog import COST, NODE_KIND, TEXT, TEXT_COLUMNS, WEIGHT
from wgsdb.storage.file.writer import Writer
from wgsdb.storage.graph.adjacency import INCOMING, OUTGOING
from wgsdb.storage.graph.cells import encode_key
from wgsdb.storage.graph.tables import (
    EDGE_ENDS,
    IDS,
    MAX_EDGES,
    MAX_NODES,
    NODES_BY_KIND,
    REMOVED_NODES,
)

_ENDS, _NONE = Struct("<II"), 0xFFFFFFFF
_UNIT_COST = {COST: Value("int", 1)}


class _PendingLists:
    """Sorted lists, and the items that each is to gain (1) or lose (-1)."""

    def __init__(self, lists: ListEditor, key: Any) -> None:
        self._lists = lists
        self._key = key
        self._changes: defaultdict[int, dict[Item, int]] = defaultdict(dict)

    def change(self, index: int, item: Item, sign: int) -> None:
        changes = self._changes[index]
        if changes.pop(item, None) is None:  # Otherwise this undoes an earlier change.
            changes[item] = sign

    def read(self, index: int) -> set[Item]:
        return set(self._lists.read(index)).symmetric_difference(self._changes.get(index, ()))

    def write(self) -> None:
        for index, changes in sorted(self._changes.items()):
            removed = [item for item, sign in changes.items() if sign < 0]
            added = [item for item, sign in changes.items() if sign > 0]
            self._lists.merge(index, removed, added, self._key)


class GraphEditor:
    """Takes users' ids and values. Call `finish` before the writer commits."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._catalog = catalog = writer.catalog
        self._ids = DictionaryEditor(writer, IDS)
        self._nodes, self._edges = TableEditor(writer, "node."), TableEditor(writer, "edge.")
        self._outgoing, incoming = (
            _PendingLists(ListEditor(writer, prefix, "<dII"), itemgetter(0, 2))
            for prefix in (OUTGOING, INCOMING)
        )
        self._incoming = incoming if catalog.directed else self._outgoing
        self._by_kind = _PendingLists(ListEditor(writer, NODES_BY_KIND, "<I"), tuple)
        self._old_texts: dict[int, str] = {}
        self._text_columns: list[str] = catalog.meta.get(TEXT_COLUMNS, [])
        self._reshaped = False

    def add_node(self, id: object, attributes: Mapping[str, Any], derive_text: bool = True) -> None:
        """Add a node, or update the one that has this id.

        With `derive_text`, a text that a load joined from other columns follows them.
        """
        self._check_ids(id)
        row = self._nodes.check(attributes)
        node = self._ensure_node(id, row)
        follows = (
            derive_text
            and TEXT not in row
            and not row.keys().isdisjoint(self._text_columns)
            and self._text(node) == self._derived_text(node)
        )
        self._set_node(node, row)
        if follows:
            self._set_node(node, self._nodes.check({"text": self._derived_text(node)}))

    def update_node(self, id: object, attributes: Mapping[str, Any]) -> None:
        self._number(id)
        self.add_node(id, attributes)

    def remove_node(self, id: object) -> None:
        """Its edges go with it. Its number waits for the same id to come back."""
        node = self._number(id)
        arcs = self._outgoing.read(node) | self._incoming.read(node)
        for edge in sorted({edge for _, _, edge in arcs}):
            self.remove_edge(edge)
        self._set_node(node, self._nodes.blank())
        self._set_removed(node, True)

    def add_edge(self, source: object, target: object, attributes: Mapping[str, Any]) -> int:
        catalog = self._catalog
        self._check_ids(source, target)
        row = self._edges.check(attributes)
        if WEIGHT not in row:
            row |= self._edges.check({"weight": 1})
        if catalog.edge_rows >= MAX_EDGES:
            raise InputError(f"a database holds at most {MAX_EDGES:,} edges")
        ends = self._ensure_node(source, {}), self._ensure_node(target, {})
        edge = catalog.edge_rows
        catalog.edge_rows += 1
        catalog.edges += 1
        self._writer.append(EDGE_ENDS, _ENDS.pack(*ends))
        self._edges.start(row)
        self._edges.set(edge, row)
        self._link(edge, *ends, 1)
        self._reshaped = True
        return edge

    def update_edge(self, edge: int, attributes: Mapping[str, Any]) -> None:
        ends, row = self._ends(edge), self._edges.check(attributes)
        self._link(edge, *ends, -1)
        self._edges.set(edge, row)
        self._link(edge, *ends, 1)

    def remove_edge(self, edge: int) -> None:
        self._link(edge, *self._ends(edge), -1)
        self._edges.set(edge, self._edges.blank(cells_only=True))  # So that a vacuum frees them.
        self._writer.write(EDGE_ENDS, _ENDS.size * edge, _ENDS.pack(_NONE, _NONE))
        self._catalog.edges -= 1
        self._reshaped = True

    def finish(self) -> dict[int, tuple[str, str]]:
        """Write the lists, and mark indexes stale. Returns each changed text, old and new."""
        for lists in dict.fromkeys((self._outgoing, self._incoming, self._by_kind)):
            lists.write()
        changed = self._nodes.changed | self._edges.changed
        for index in self._catalog.indexes:
            index.stale |= self._reshaped or not changed.isdisjoint(index.columns)
        texts = {node: (old, self._text(node)) for node, old in sorted(self._old_texts.items())}
        return {node: pair for node, pair in texts.items() if pair[0] != pair[1]}

    def _check_ids(self, *ids: object) -> None:
        for id in ids:
            key = encode_key(id)
            if key is None or id == "":
                raise InputError(f"an id is text or a 64-bit integer, got {id!r:.80}")
            if len(key[1]) > MAX_VALUE_BYTES:
                raise InputError(f"an id has at most {MAX_VALUE_BYTES:,} bytes")
        if self._catalog.node_rows + len(ids) > MAX_NODES:
            raise InputError(f"a database holds at most {MAX_NODES:,} nodes")

    def _number(self, id: object) -> int:
        node = self._ids.find(id)
        if node < 0 or self._is_removed(node):
            raise NotFound(f"no node {id!r:.200}")
        return node

    def _ensure_node(self, id: object, row: Row) -> int:
        """The number of a node, which is added if need be. The caller is about to set `row`."""
        node = self._ids.add(id)
        if node == self._catalog.node_rows:
            self._catalog.node_rows += 1
            self._catalog.nodes += 1
            self._reshaped = True
            self._nodes.start(row)
            self._nodes.set(node, _UNIT_COST)  # Its bounds must cover the default too.
        elif self._is_removed(node):
            self._set_removed(node, False)
        return node

    def _is_removed(self, node: int) -> bool:
        if node >= self._catalog.size(REMOVED_NODES):
            return False
        return self._writer.read(REMOVED_NODES, node, 1) != b"\0"

    def _set_removed(self, node: int, removed: bool) -> None:
        self._writer.extend(REMOVED_NODES, node)
        self._writer.write(REMOVED_NODES, node, bytes([removed]))
        self._catalog.nodes += -1 if removed else 1
        self._reshaped = True

    def _text(self, node: int) -> str:
        text: bytes = self._nodes.get(node, TEXT) or b""
        return text.decode()

    def _derived_text(self, node: int) -> str:
        parts = (self._nodes.get(node, column) for column in self._text_columns)
        return " ".join(
            part.decode(errors="replace") if isinstance(part, bytes) else str(part)
            for part in parts
            if part not in (None, b"")
        )

    def _set_node(self, node: int, row: Row) -> None:
        if TEXT in row and node not in self._old_texts:
            self._old_texts[node] = self._text(node)
        self._list_under_kind(node, -1)
        self._nodes.set(node, row)
        self._list_under_kind(node, 1)

    def _list_under_kind(self, node: int, sign: int) -> None:
        kind = self._nodes.get(node, NODE_KIND)
        if kind is not None:
            self._by_kind.change(kind, (node,), sign)

    def _ends(self, edge: int) -> tuple[int, int]:
        if 0 <= edge < self._catalog.edge_rows:
            source, target = _ENDS.unpack(self._writer.read(EDGE_ENDS, 8 * edge, _ENDS.size))
            if source != _NONE:
                return source, target
        raise NotFound(f"no edge {edge}")

    def _link(self, edge: int, source: int, target: int, sign: int) -> None:
        """Add or take away an edge's arcs, at its present weight."""
        stored = self._edges.get(edge, WEIGHT)
        weight = math.inf if stored is None else stored + 0.0
        self._outgoing.change(source, (weight, target, edge), sign)
        if self._catalog.directed or source != target:
            self._incoming.change(target, (weight, source, edge), sign)
