"""What a picture of an answer shows, whatever its layout: nodes, and the links between them."""

from __future__ import annotations

from functools import cached_property

from wgsdb.display import printable
from wgsdb.draw import captions, elements
from wgsdb.draw.drawable import Drawable
from wgsdb.draw.elements import Colour
from wgsdb.draw.links import PARALLEL, Link, link_of, links_of, pairs_of
from wgsdb.records import Edge, Id

# A tooltip lists up to this many of a link's edges.
LISTED = 12


class Scene:
    def __init__(self, answer: Drawable, colours: dict[str | None, Colour]) -> None:
        self.answer, self.nodes, self.marks = answer, list(answer.details), captions.marks(answer)
        self.start = answer._start()
        self.colours = {id: colours[node.kind] for id, node in answer.details.items()}
        self._numbers = {id: number for number, id in enumerate(self.nodes)}
        self.pairs = pairs_of(answer)

    @cached_property
    def _labels(self) -> dict[int, str]:
        return captions.short_edge_labels(self.answer)

    def labelled_links(self) -> dict[int, Link]:
        """Each link, under the id of its `edge`."""
        return links_of(self.answer, self._labels, PARALLEL, captions.cut)

    def link(self, edges: list[Edge]) -> Link:
        return link_of(self.answer, edges)

    def node_item(self, id: Id, body: str) -> str:
        lines = elements.facts(self.answer.details[id])
        return elements.item("node", [self._numbers[id]], lines, body)

    def link_item(self, link: Link, body: str) -> str:
        first = link.edge
        if len(link.edges) == 1:
            lines = elements.facts(first)
        else:
            lines = [f"edges: {len(link.edges)}", *map(self._summary, link.edges[:LISTED])]
        ends = self._numbers[first.source], self._numbers[first.target]
        return elements.item("edge", ends, lines, body)

    def _summary(self, edge: Edge) -> str:
        ends = (" → " if self.answer._arrows else " ─ ").join(
            map(printable, (edge.source, edge.target))
        )
        return f"edge {edge.id}: {ends}  {self._labels[edge.id]}".rstrip()
