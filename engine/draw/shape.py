"""An answer as rooted trees, plus the edges that close cycles. Text and pictures both use it.

Cost: linear, with no recursion, since a path may be thousands of edges long.
"""

from __future__ import annotations

from collections.abc import Iterable

from wgsdb.draw.drawable import Drawable
from wgsdb.records import Edge, Id


class Shape:
    """A breadth-first forest, grown from `first` and then from any node that it missed.

    `order` has parents before their children. `spare` has each edge that the forest leaves
    out, under the end that came later.
    """

    def __init__(self, answer: Drawable, first: Iterable[Id] = ()) -> None:
        self._around: dict[Id, list[tuple[Edge, Id]]] = {id: [] for id in answer.nodes}
        for edge in answer.edges:
            self._around[edge.source].append((edge, edge.target))
            self._around[edge.target].append((edge, edge.source))
        self.roots: list[Id] = []
        self.order: list[Id] = []
        self.children: dict[Id, list[tuple[Edge, Id]]] = {}
        self.spare: dict[Id, list[tuple[Edge, Id]]] = {}
        for root in (*first, *answer.nodes):
            if root not in self.children:
                self._grow(root)

    def _grow(self, root: Id) -> None:
        self.roots.append(root)
        self.children[root] = []
        queue, used, done = [root], set(), set()
        for node in queue:
            done.add(node)
            for edge, other in self._around[node]:
                if other not in self.children:
                    self.children[node].append((edge, other))
                    self.children[other] = []
                    queue.append(other)
                    used.add(edge.id)
                elif other in done and edge.id not in used:
                    self.spare.setdefault(node, []).append((edge, other))
                    used.add(edge.id)
        self.order += queue

    def depths(self) -> dict[Id, int]:
        """How many edges lie between each node and its root."""
        depths = dict.fromkeys(self.roots, 0)
        for node in self.order:
            depths.update((child, depths[node] + 1) for _, child in self.children[node])
        return depths

    def heights(self) -> dict[Id, int]:
        """How many edges lie between each node and its deepest descendant."""
        heights: dict[Id, int] = {}
        for node in reversed(self.order):
            heights[node] = max((heights[child] + 1 for _, child in self.children[node]), default=0)
        return heights

    def is_chain(self) -> bool:
        return len(self.roots) == 1 and all(len(below) < 2 for below in self.children.values())


def longest_chain(answer: Drawable) -> list[Id]:
    """The nodes of a longest path in the answer's tree, from end to end."""
    shape = Shape(answer, Shape(answer).order[-1:])
    heights, chain = shape.heights(), shape.roots[:1]
    while below := [child for _, child in shape.children[chain[-1]]]:
        chain.append(max(below, key=heights.__getitem__))
    return chain[::-1]
