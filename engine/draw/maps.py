"""An answer whose nodes have coordinates, drawn where they lie. It needs no tiles.

Latitude and longitude are projected equirectangularly about the answer's middle, which is true to
scale for a city or a region. Names go where there is room, those of the ends first.
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

from wgsdb.coordinates import coordinate_names
from wgsdb.display import name_and_text, printable, shorten
from wgsdb.draw import elements
from wgsdb.draw.drawable import Drawable
from wgsdb.draw.elements import ACCENT, COLUMNS, INK, STROKE
from wgsdb.draw.placement import Pair
from wgsdb.records import Edge, Id

WIDE, TALL, BORDER = 860, 620, 40
METRES_PER_DEGREE = 111_195
# With more nodes than this, only the marked ones are named, and arrows are left out.
NAMED = 40
# A scale bar would mislead over more degrees than this.
TRUE_TO_SCALE = 20


class Places(NamedTuple):
    """Each node's position, x to the east and y to the north; the metres in a unit, if known."""

    positions: dict[Id, Pair]
    metres: float | None


def places_of(answer: Drawable) -> Places | None:
    """None unless every node has coordinates, and they are not all one point."""
    for planar in (False, True):
        positions = {}
        for id, node in answer.details.items():
            names = coordinate_names(node.attrs, planar)
            values = [node.attrs[name] for name in names or ()]
            if not (names and all(type(v) in (int, float) and abs(v) < 1e150 for v in values)):
                break
            positions[id] = values[0], values[1]
        else:
            if len(set(positions.values())) > 1:
                return Places(positions, None) if planar else _projected(positions)
    return None


def _projected(degrees: dict[Id, Pair]) -> Places:
    """The map is cut at the widest gap between longitudes, so it can span the date line."""
    easts = sorted({east % 360 for east, _ in degrees.values()})
    west = max(pairwise([easts[-1] - 360, *easts]), key=lambda gap: gap[1] - gap[0])[1]
    norths = [north for _, north in degrees.values()]
    shrink = max(math.cos(math.radians((min(norths) + max(norths)) / 2)), 0.05)
    positions = {id: ((e % 360 - west) % 360 * shrink, n) for id, (e, n) in degrees.items()}
    extent = max(max(norths) - min(norths), *(x for x, _ in positions.values()))
    return Places(positions, METRES_PER_DEGREE if extent <= TRUE_TO_SCALE else None)


class Map:
    def __init__(self, answer: Drawable, places: Places, colours: dict[str | None, str]) -> None:
        self._answer, self._colours = answer, colours
        xs, ys = zip(*places.positions.values(), strict=True)
        left, top, wide, tall = min(xs), max(ys), max(xs) - min(xs), max(ys) - min(ys)
        scale = 1 / (max(wide / WIDE, tall / TALL) or 1)
        self.size = max(wide * scale, WIDE / 3) + 2 * BORDER, tall * scale + 2 * BORDER
        shift = (self.size[0] - wide * scale) / 2
        self._points = {
            id: (shift + (x - left) * scale, BORDER + (top - y) * scale)
            for id, (x, y) in places.positions.items()
        }
        self._metres = places.metres and places.metres / scale
        self._marks = answer._marks() or answer._ends()
        self._is_small = len(answer.nodes) <= NAMED

    def body(self) -> str:
        plain = [id for id in self._points if id not in self._marks]
        nodes = map(self._node, [*plain, *self._marks])
        names = self._names([*self._marks, *(plain if self._is_small else ())])
        return "".join([*map(self._edge, self._answer.edges), *nodes, *names, self._scale_bar()])

    def _radius(self, id: Id) -> float:
        return 7 if id in self._marks else 5 if self._is_small else 1.5

    def _edge(self, edge: Edge) -> str:
        (ax, ay), (bx, by) = self._points[edge.source], self._points[edge.target]
        colour = STROKE if self._is_small else INK
        line = (
            f'<path d="M{ax:.1f} {ay:.1f} L{bx:.1f} {by:.1f}" stroke="{colour}" stroke-width="2"/>'
        )
        length = math.hypot(bx - ax, by - ay)
        if self._answer._arrows and self._is_small and length > 24:
            share = 1 - (self._radius(edge.target) + 1) / length
            line += elements.arrowhead((ax, ay), (ax + share * (bx - ax), ay + share * (by - ay)))
        return f'<g class="edge">{elements.tooltip(edge)}{line}</g>\n'

    def _node(self, id: Id) -> str:
        node, (x, y) = self._answer.details[id], self._points[id]
        paint = f'fill="{self._colours[node.kind]}" stroke="{INK}"'
        if id in self._marks:
            paint = f'fill="{ACCENT}" stroke="#fff" stroke-width="2"'
        elif not self._is_small:
            paint = f'fill="{INK}"'
        dot = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{self._radius(id)}" {paint}/>'
        return f'<g class="node">{elements.tooltip(node)}{dot}</g>\n'

    def _names(self, ids: list[Id]) -> list[str]:
        """Each above or else below its node, unless that covers a name or a named node."""
        taken = [(*self._points[id], 7.0) for id in ids[: 4 * NAMED]]
        names = []
        for id in ids[: 4 * NAMED]:
            name, text = name_and_text(self._answer.details[id])
            tags = ", ".join(self._marks.get(id, ()))
            label = shorten(printable(f"{tags}: " if tags else "") + (text or name), 2 * COLUMNS)
            role = "mark" if id in self._marks else "text"
            half, (x, y) = elements.text_width(role, label) / 2 + 2, self._points[id]
            x = min(max(x, half), self.size[0] - half)
            for row in (y - 17, y + 17):
                if all(abs(x - a) > half + reach or abs(row - b) > 14 for a, b, reach in taken):
                    taken.append((x, row, half))
                    names.append(elements.label((x, row), role, label))
                    break
        return names

    def _scale_bar(self) -> str:
        if not self._metres:
            return ""
        power = 10.0 ** math.floor(math.log10(150 * self._metres))
        metres = max(step * power for step in (1, 2, 5) if step * power <= 151 * self._metres)
        length, y = metres / self._metres, self.size[1] - 4
        text = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        bar = f'<path d="M0 {y - 5:.0f} v5 h{length:.1f} v-5" fill="none" stroke="{INK}"/>'
        return bar + elements.text((length / 2, y - 10), "text", text) + "\n"
