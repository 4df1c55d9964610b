"""Answers as SVG. It has no styles, scripts or element ids, so it is safe inside any page."""

from __future__ import annotations

import math
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from wgsdb.display import name_and_text, printable, shorten, width
from wgsdb.draw import elements
from wgsdb.draw.drawable import Drawable
from wgsdb.draw.elements import ACCENT, COLUMNS, FILLS, INK, STROKE
from wgsdb.draw.maps import Map, places_of
from wgsdb.draw.placement import Pair, arrange, swing
from wgsdb.draw.shape import Shape, longest_chain
from wgsdb.records import Edge, Id, Node

MARGIN, HEADING, LINE = 24, 36, 15


class Drawing(NamedTuple):
    body: str
    width: float
    height: float


def render(answers: Sequence[Drawable]) -> str:
    """One picture, with each answer below the one before."""
    if not answers:
        return document(_titled("no answer"))
    parts, top, wide = [], 0.0, 0.0
    for drawing in drawings(answers):
        parts.append(f'<g transform="translate(0 {top:.0f})">\n{drawing.body}</g>\n')
        top, wide = top + drawing.height, max(wide, drawing.width)
    return document(Drawing("".join(parts), wide, top))


def document(drawing: Drawing) -> str:
    """A whole SVG file around a drawing."""
    w, h = math.ceil(drawing.width), math.ceil(drawing.height)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{w}" height="{h}" viewBox="0 0 {w} {h}" '
        'font-family="Helvetica, Arial, sans-serif" text-anchor="middle">\n'
        f'<rect width="{w}" height="{h}" fill="#fff"/>\n{drawing.body}</svg>\n'
    )


def headings(answers: Sequence[Drawable]) -> list[str]:
    """Each answer's headline, with its rank if there are several."""
    ranked = len(answers) > 1
    return [
        f"{rank}. {a._headline()}" if ranked else a._headline() for rank, a in enumerate(answers, 1)
    ]


def fills(answers: Sequence[Drawable]) -> dict[str | None, str]:
    """A colour for each kind of node, the same in every answer."""
    kinds = sorted({node.kind for a in answers for node in a.details.values()}, key=repr)
    return {kind: FILLS[position % len(FILLS)] for position, kind in enumerate(kinds)}


def drawings(answers: Sequence[Drawable]) -> Iterator[Drawing]:
    colours = fills(answers)
    for answer, heading in zip(answers, headings(answers), strict=True):
        if (places := places_of(answer)) is not None:
            chart = Map(answer, places, colours)
            yield _titled(heading, chart.body(), chart.size)
        else:
            yield _Figure(answer, colours).draw(heading) if answer.nodes else _titled(heading)


def box_lines(node: Node, tags: Sequence[str]) -> list[tuple[str, str]]:
    """The `(role, text)` of each line in a node's box."""
    name, text = name_and_text(node)
    rows = textwrap.wrap(text[: 4 * COLUMNS], COLUMNS)
    if len(rows) > 2:
        rows[1:] = [" ".join(rows[1:])]
    lines = [("id", name), *(("text", row) for row in rows)]
    lines += [("mark", printable(", ".join(tags)))] if tags else []
    return [(role, shorten(text, COLUMNS + 4 * (role == "id"))) for role, text in lines]


def _titled(heading: str, body: str = "", size: Pair = (0, 0)) -> Drawing:
    title = (
        f'<text x="{MARGIN}" y="{MARGIN + 10}" text-anchor="start" font-size="15" '
        f'font-weight="bold" fill="{INK}">{escape(heading)}</text>\n'
    )
    placed = f'<g transform="translate({MARGIN} {MARGIN + HEADING})">\n{body}</g>\n'
    wide = max(size[0], 8.6 * width(heading))
    return Drawing(title + placed, wide + 2 * MARGIN, size[1] + 2 * MARGIN + HEADING)


class _Figure:
    """One answer, laid out."""

    def __init__(self, answer: Drawable, colours: dict[str | None, str]) -> None:
        self.answer, self.colours, self.marks = answer, colours, answer._marks()
        self.lines = {id: box_lines(n, self.marks.get(id, ())) for id, n in answer.details.items()}
        self.sizes = {
            id: (
                max(elements.text_width(role, text) for role, text in lines) + 18,
                LINE * len(lines) + 12.0,
            )
            for id, lines in self.lines.items()
        }
        self.labels = {e.id: shorten(answer._edge_label(e, 6), COLUMNS) for e in answer.edges}
        self.shape = Shape(answer, [_root(answer)])
        self.label_widths = {
            child: elements.text_width("text", self.labels[edge.id])
            for children in self.shape.children.values()
            for edge, child in children
        }
        self.layout = arrange(self.shape, self.sizes, self.label_widths)

    def draw(self, heading: str) -> Drawing:
        shape, parts = self.shape, []
        curve_of = self._straight if shape.is_chain() else self._branch
        for node in shape.order:
            parts += [self._edge(e, node, *curve_of(node, end)) for e, end in shape.children[node]]
            for count, (edge, end) in enumerate(shape.spare.get(node, ())):
                parts.append(self._edge(edge, node, *self._detour(node, end, count)))
        parts += map(self._node, shape.order)
        (wide, tall), room = self.layout.size, 40 if shape.spare else 0
        body = f'<g transform="translate({room} {room})">\n{"".join(parts)}</g>\n'
        return _titled(heading, body, (wide + 2 * room, tall + 2 * room))

    def _node(self, id: Id) -> str:
        node, (x, y), (w, h) = self.answer.details[id], self.layout.centres[id], self.sizes[id]
        stroke = f'"{ACCENT}" stroke-width="2.5"' if id in self.marks else f'"{STROKE}"'
        parts = [
            f'<g class="node">{elements.tooltip(node)}'
            f'<rect x="{x - w / 2:.1f}" y="{y - h / 2:.1f}" '
            f'width="{w:.1f}" height="{h:.0f}" rx="7" fill="{self.colours[node.kind]}" '
            f"stroke={stroke}/>"
        ]
        for row, (role, text) in enumerate(self.lines[id]):
            parts.append(elements.text((x, y - h / 2 + 14 + LINE * row), role, text))
        return "".join(parts) + "</g>\n"

    def _edge(self, edge: Edge, start: Id, curve: list[Pair], place: Pair) -> str:
        if edge.source != start:
            curve = curve[::-1]
        path = "M{} C{} {} {}".format(*(f"{x:.1f} {y:.1f}" for x, y in curve))
        parts = [f'<path d="{path}" fill="none" stroke="{STROKE}" stroke-width="1.6"/>']
        if self.answer._arrows:
            parts.append(elements.arrowhead(curve[2], curve[3]))
        if label := self.labels[edge.id]:
            parts.append(elements.label(place, "text", label))
        return f'<g class="edge">{elements.tooltip(edge)}{"".join(parts)}</g>\n'

    def _border(self, id: Id, toward: Pair) -> Pair:
        """Where a line from a box's centre to a point leaves the box."""
        (x, y), (w, h) = self.layout.centres[id], self.sizes[id]
        dx, dy = toward[0] - x, toward[1] - y
        scale = max(2 * abs(dx) / w, 2 * abs(dy) / h) or 1
        return x + dx / scale, y + dy / scale

    def _straight(self, start: Id, end: Id) -> tuple[list[Pair], Pair]:
        centres = self.layout.centres
        a, b = self._border(start, centres[end]), self._border(end, centres[start])
        middle = (a[0] + b[0]) / 2, (a[1] + b[1]) / 2
        return [a, middle, middle, b], middle

    def _branch(self, parent: Id, child: Id) -> tuple[list[Pair], Pair]:
        """A curve that bends early, so that its label lies on the last, straight part."""
        (px, py), (cx, cy) = self.layout.centres[parent], self.layout.centres[child]
        way, onward = self.layout.facing[parent], self.layout.facing[child]
        if not way:
            py, cy = py + self.sizes[parent][1] / 2, cy - self.sizes[child][1] / 2
            return [(px, py), (px, py + 24), (cx, py + 6), (cx, cy)], (cx, cy - 17)
        px, cx = px + way * self.sizes[parent][0] / 2, cx - onward * self.sizes[child][0] / 2
        if way != onward:
            out = px + way * swing(cy - py)
            curve = [(px, py), (out, py), (out, cy), (cx, cy)]
            return curve, _middle(curve)
        back = way * (self.label_widths[child] / 2 + 12)
        return [(px, py), (px + way * 24, py), (px, cy), (cx, cy)], (cx - back, cy)

    def _detour(self, start: Id, end: Id, count: int) -> tuple[list[Pair], Pair]:
        """An arc for an edge that closes a cycle. Each further one at a node swings wider."""
        (ax, ay), (bx, by) = self.layout.centres[start], self.layout.centres[end]
        out = 60 + 18 * count
        if start == end:
            rise = ay - self.sizes[start][1] / 2 - out / 1.5
            first, second = (ax - out / 2, rise), (ax + out / 2, rise)
        else:
            length = math.hypot(bx - ax, by - ay)
            dx, dy = out * (ay - by) / length, out * (bx - ax) / length
            first = (2 * ax + bx) / 3 + dx, (2 * ay + by) / 3 + dy
            second = (ax + 2 * bx) / 3 + dx, (ay + 2 * by) / 3 + dy
        curve = [self._border(start, first), first, second, self._border(end, second)]
        return curve, _middle(curve)


def _middle(curve: list[Pair]) -> Pair:
    x, y = ((a + 3 * b + 3 * c + d) / 8 for a, b, c, d in zip(*curve, strict=True))
    return x, y


def _root(answer: Drawable) -> Id:
    """The answer's own first node, or else the middle of a tree or the end of a chain."""
    start = answer._start()
    if start is not None:
        return start
    chain = longest_chain(answer)
    if len(chain) == len(answer.nodes):
        return chain[0]
    # A fork near the middle makes a better root than the middle itself.
    degrees = Counter(end for edge in answer.edges for end in (edge.source, edge.target))
    middle = (len(chain) - 1) / 2
    return min(enumerate(chain), key=lambda at: abs(at[0] - middle) - 2 * (degrees[at[1]] > 2))[1]
