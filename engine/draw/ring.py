"""An answer too tangled or crowded for boxes and labels: its nodes on a circle.

Names run outward and lines keep inside, so no line meets a name or a node that is not its end.
Nodes follow their parents in a breadth-first tree, and those with links in common lie together.
"""

from __future__ import annotations

import math
from collections import Counter

from wgsdb.display import printable
from wgsdb.draw import captions, elements
from wgsdb.draw.elements import ACCENT, FAINT, LINE, Drawing, Pair
from wgsdb.draw.links import Link
from wgsdb.draw.scene import Scene
from wgsdb.draw.shape import Shape
from wgsdb.records import Id

# The radii of the smallest circle, and of the smallest and the largest node.
SMALLEST, DOT, HUB = 220, 2.5, 7
# The columns of a name, and of the small print after it.
NAME, NOTE = 36, 12


class Ring:
    def __init__(self, scene: Scene, shape: Shape) -> None:
        self._scene, order = scene, shape.preorder()
        self._angles = {id: 360 * at / len(order) - 180 for at, id in enumerate(order)}
        self._radius = max(SMALLEST, (LINE + 1) * len(order) / math.tau)
        self._degrees = Counter(id for pair in scene.pairs for id in pair)
        self._most = max(self._degrees.values())
        names = {id: captions.name_and_note(scene.answer.details[id]) for id in order}
        # Small print is left to the tooltips unless all of it is short.
        if any(len(note) > NOTE for _, note in names.values()):
            names = {id: (name, "") for id, (name, _) in names.items()}
        self._words = {id: self._caption(id, *names[id]) for id in order}
        self._tree = {edge.id for below in shape.children.values() for edge, _ in below}

    def draw(self) -> Drawing:
        scene = self._scene
        links = sorted(map(scene.link, scene.pairs.values()), key=self._emphasis)
        body = "".join([*map(self._chord, links), *map(self._node, self._angles)])
        reaches = {
            id: self._radius + 2 * HUB + sum(elements.text_width(*part) + 4 for part in words)
            for id, words in self._words.items()
        }
        xs, ys = zip(*(self._point(id, reach) for id, reach in reaches.items()), strict=True)
        left, top = min(*xs, -self._radius) - HUB, min(*ys, -self._radius) - HUB
        wide, tall = max(*xs, self._radius) + HUB - left, max(*ys, self._radius) + HUB - top
        return Drawing(Drawing(body, 0, 0).at(-left, -top), wide, tall)

    def _caption(self, id: Id, name: str, note: str) -> list[tuple[str, str]]:
        tags = printable(", ".join(self._scene.marks.get(id, ())))
        role = "mark" if id in self._scene.marks else "text"
        parts = (role, captions.cut(name, NAME)), ("note", note), ("mark", captions.cut(tags))
        return [part for part in parts if part[1]]

    def _point(self, id: Id, radius: float) -> Pair:
        angle = math.radians(self._angles[id])
        return radius * math.cos(angle), radius * math.sin(angle)

    def _size(self, id: Id) -> float:
        return DOT + (HUB - DOT) * math.sqrt(self._degrees[id] / self._most)

    def _node(self, id: Id) -> str:
        scene, (x, y) = self._scene, self._point(id, self._radius)
        fill = ACCENT if id in scene.marks else scene.colours[id].dark
        dot = elements.dot((x, y), self._size(id), f'fill="{fill}"')
        # On the left, text is turned over to stay upright.
        way, anchor = (1, "start") if x >= 0 else (-1, "end")
        words = elements.phrase(way * (self._radius + HUB + 4), self._words[id][::way], anchor)
        angle = self._angles[id] + (0 if way > 0 else 180)
        return scene.node_item(id, f'{dot}<g transform="rotate({angle:.2f})">{words}</g>')

    def _emphasis(self, link: Link) -> int:
        """2 for a link at a marked node, 1 for another of the tree, and 0 for the rest."""
        edge, marks = link.edge, self._scene.marks
        return 2 if edge.source in marks or edge.target in marks else int(edge.id in self._tree)

    def _chord(self, link: Link) -> str:
        a, b = link.edge.source, link.edge.target
        inner = self._radius - HUB - 1
        start, end = self._point(a, inner), self._point(b, inner)
        bend = max(inner - 0.35 * math.dist(start, end) - LINE, 0)
        curve = [start, self._point(a, bend), self._point(b, bend), end]
        if a == b:
            (x, y), (dx, dy) = self._point(a, inner - 2 * LINE), self._point(a, LINE)
            curve[1:3] = (x - dy, y + dx), (x + dy, y - dx)
        tips = [self._point(id, self._radius - self._size(id)) for id in (a, b)]
        emphasis = self._emphasis(link)
        # The more lines there are, the fainter each is, so that they do not merge.
        faint = min(0.55, 7 / math.sqrt(len(self._scene.pairs)))
        colour, opacity = ACCENT if emphasis == 2 else FAINT, max(faint, 0.4) if emphasis else faint
        steps = [("M", tips[:1]), ("L", [start]), ("C", curve[1:]), ("L", tips[1:])]
        body = elements.path(steps, f'stroke="{colour}" opacity="{opacity:.2f}"')
        if len(link.heads) == 1 and a != b:
            paint = f'fill="{colour}" opacity="{min(1.5 * opacity, 1):.2f}"'
            body += elements.arrowhead(
                elements.along(curve, 0.7), elements.along(curve, 0.75), paint
            )
        return self._scene.link_item(link, body)
