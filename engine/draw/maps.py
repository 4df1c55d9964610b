"""An answer whose nodes have coordinates, drawn where they lie. It needs no tiles.

Latitude and longitude are projected equirectangularly about the answer's middle, which is true to
scale for a city or a region. Names go where they cover nothing, those of marked nodes first,
and then small print. In a small map a line bows round the nodes that are not its ends.
"""

from __future__ import annotations

import math
from itertools import pairwise, product
from typing import NamedTuple

from wgsdb.coordinates import coordinate_names
from wgsdb.display import printable, width
from wgsdb.draw import captions, elements
from wgsdb.draw.drawable import Drawable
from wgsdb.draw.elements import ACCENT, INK, LINE, STROKE, Drawing, Pair
from wgsdb.draw.links import Link
from wgsdb.draw.scene import Scene
from wgsdb.records import Id

# The most that the nodes span, and the room for names above and beside them.
WIDE, TALL, BORDER, BESIDE = 860, 620, 40, 140
METRES_PER_DEGREE = 111_195
# With more nodes than this, only the marked ones are named, and arrows are left out.
NAMED = 40
# The columns of a name, and of one that finds no room at that length.
COLUMNS = 40, 16
# Longer small print is left to the tooltip.
NOTE = 16
# A scale bar would mislead over more degrees than this.
TRUE_TO_SCALE = 20
# The side of the squares in which the room that is taken is kept.
CELL = 4
# Where a name may lie from its node, the best first; and how far, which is further only if marked.
AROUND = (0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)
GAPS = 12, 16, 32, 48, 72, 108, 162, 243, 364
# How far a line may bow to either side, the least first; and the room that it leaves round a dot.
BOWS, CLEAR = (0, 12, -12, 20, -20, 28, -28, 36, -36), 4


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
    """Once it is drawn, `unnamed` counts the nodes that it shows without a name."""

    def __init__(self, scene: Scene, places: Places) -> None:
        self._scene, self._marks = scene, scene.marks
        xs, ys = zip(*places.positions.values(), strict=True)
        left, top, wide, tall = min(xs), max(ys), max(xs) - min(xs), max(ys) - min(ys)
        scale = 1 / (max(wide / WIDE, tall / TALL) or 1)
        self._size = max(wide * scale, WIDE / 3) + 2 * BESIDE, tall * scale + 2 * BORDER
        shift = (self._size[0] - wide * scale) / 2
        self._points = {
            id: (shift + (x - left) * scale, BORDER + (top - y) * scale)
            for id, (x, y) in places.positions.items()
        }
        self._metres = places.metres and places.metres / scale
        self._is_small = len(scene.nodes) <= NAMED
        self._taken: set[tuple[int, int]] = set()
        # The centre of each name that is placed, and half its width.
        self._named: dict[Id, tuple[Pair, float]] = {}
        self.unnamed = 0

    def draw(self) -> Drawing:
        scene = self._scene
        plain = [id for id in self._points if id not in self._marks]
        parts = [self._line(scene.link(edges)) for edges in scene.pairs.values()]
        parts += map(self._node, [*plain, *self._marks])
        named = [*self._marks, *(plain if self._is_small else ())][: 4 * NAMED]
        names = [name for name in map(self._name, named) if name]
        self.unnamed = len(scene.nodes) - len(names)
        body = "".join([*parts, *names, *map(self._note, self._named), self._scale_bar()])
        return Drawing(body, self._size[0], self._size[1] + 2 * LINE)

    def _radius(self, id: Id) -> float:
        return 7 if id in self._marks else 5 if self._is_small else 1.5

    def _line(self, link: Link) -> str:
        ends = link.edge.source, link.edge.target
        a, b = (self._points[id] for id in ends)
        length = math.dist(a, b)
        curve = self._curve(a, b) if self._is_small and length else [a, b]
        for piece in pairwise(_points_on(curve)):
            self._take_line(*piece)
        colour = STROKE if self._is_small else INK
        steps = [("M", [a]), ("L" if len(curve) == 2 else "C", curve[1:])]
        if ends[0] == ends[1]:
            (x, y), reach = a, 3 * self._radius(ends[0]) + 6
            steps[1] = "C", [(x - reach, y - reach), (x + reach, y - reach), b]
            self._taken.update(_cells((x, y - reach / 2), reach / 3, reach / 3))
        body = elements.path(steps, f'stroke="{colour}" stroke-width="2"')
        for id, tip, behind in ((ends[0], a, curve[1]), (ends[1], b, curve[-2])):
            if id in link.heads and self._is_small and length > 24:
                body += elements.arrowhead(behind, _toward(tip, behind, self._radius(id) + 1))
        return self._scene.link_item(link, body)

    def _curve(self, a: Pair, b: Pair) -> list[Pair]:
        """The two ends, or the four points of the flattest curve that meets the fewest dots."""
        near = (id for id, at in self._points.items() if _apart(at, a, b) < 2 * max(BOWS))
        dots = [(self._points[id], self._radius(id) + CLEAR) for id in near]
        # No line can avoid a dot that touches its end.
        dots = [(p, reach) for p, reach in dots if min(math.dist(p, a), math.dist(p, b)) > reach]
        best: tuple[float, list[Pair]] = math.inf, []
        for curve in (_bowed(a, b, bow) for bow in BOWS if 4 * abs(bow) <= math.dist(a, b)):
            pieces = list(pairwise(_points_on(curve)))
            met = sum(any(_apart(p, *piece) < reach for piece in pieces) for p, reach in dots)
            best = (met, curve) if met < best[0] else best
            if not met:
                break
        return best[1]

    def _take_line(self, a: Pair, b: Pair) -> None:
        for distance in range(0, math.ceil(math.dist(a, b)), CELL):
            self._taken.update(_cells(_toward(a, b, distance), CELL / 2, CELL / 2))

    def _node(self, id: Id) -> str:
        (x, y), radius, colour = self._points[id], self._radius(id), self._scene.colours[id]
        self._taken.update(_cells((x, y), radius, radius))
        paint = f'fill="{colour.light}" stroke="{colour.dark}" stroke-width="2"'
        if id in self._marks:
            paint = f'fill="{ACCENT}" stroke="#fff" stroke-width="2"'
        elif not self._is_small:
            paint = f'fill="{INK}"'
        return self._scene.node_item(id, elements.dot((x, y), radius, paint))

    def _name(self, id: Id) -> str:
        """The node's name, shortened if it must be, or nothing if even that finds no room."""
        name, _ = captions.name_and_note(self._scene.answer.details[id])
        tags = printable(", ".join(self._marks.get(id, ())))
        whole = f"{tags}: {name}" if tags else name
        # Part of an id would read as another id.
        forms = [captions.cut(whole, columns) for columns in COLUMNS[: 1 + (name != str(id))]]
        return next(filter(None, (self._placed(id, form) for form in dict.fromkeys(forms))), "")

    def _placed(self, id: Id, words: str) -> str:
        """`words` at the nearest free place to a node, or nothing if there is none."""
        role = "mark" if id in self._marks else "text"
        half, (x, y) = elements.text_width(role, words) / 2, self._points[id]
        for gap, (dx, dy) in product(GAPS if id in self._marks else GAPS[:2], AROUND):
            near = _toward((x, y), (x + dx, y + dy), gap)
            centre = near[0] + dx * half, near[1] + dy * LINE / 2
            if self._take_text(centre, half):
                self._named[id] = centre, half
                self._take_line((x, y), near)
                style = f'stroke="{ACCENT}" stroke-dasharray="2 2"'
                leader = elements.path([("M", [(x, y)]), ("L", [near])], style)
                return (leader if gap > GAPS[1] else "") + elements.text(centre, role, words) + "\n"
        return ""

    def _note(self, id: Id) -> str:
        """A node's small print, beside its name, if it is short and there is room."""
        _, note = captions.name_and_note(self._scene.answer.details[id])
        ((x, y), reach), half = self._named[id], elements.text_width("note", note) / 2
        across, down = reach + half + CELL, LINE + CELL
        for centre in (x + across, y), (x, y + down), (x, y - down), (x - across, y):
            if 0 < width(note) <= NOTE and self._take_text(centre, half):
                return elements.text(centre, "note", note) + "\n"
        return ""

    def _take_text(self, centre: Pair, half: float) -> bool:
        """Take the room for a line of text, if it is free."""
        cells = _cells(centre, half, LINE / 2)
        is_inside = half <= centre[0] <= self._size[0] - half and 0 < centre[1] < self._size[1]
        if is_free := is_inside and self._taken.isdisjoint(cells):
            self._taken.update(cells)
        return is_free

    def _scale_bar(self) -> str:
        if not self._metres:
            return ""
        power = 10.0 ** math.floor(math.log10(150 * self._metres))
        metres = max(step * power for step in (1, 2, 5) if step * power <= 151 * self._metres)
        length, y = metres / self._metres, self._size[1] + 2 * LINE
        text = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        bar = f'<path d="M0 {y - 5:.0f} v5 h{length:.1f} v-5" fill="none" stroke="{INK}"/>'
        return bar + elements.text((length / 2, y - 10), "label", text) + "\n"


def _toward(a: Pair, b: Pair, distance: float) -> Pair:
    share = distance / math.dist(a, b)
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


def _bowed(a: Pair, b: Pair, bow: float) -> list[Pair]:
    """A Bézier curve whose middle lies `bow` to the side of the straight line."""
    (x, y), dx, dy = a, b[0] - a[0], b[1] - a[1]
    side = 4 / 3 * bow / math.dist(a, b)
    controls = [(x + t * dx - side * dy, y + t * dy + side * dx) for t in (0.25, 0.75)]
    return [a, *controls, b] if bow else [a, b]


def _points_on(curve: list[Pair]) -> list[Pair]:
    return curve if len(curve) == 2 else [elements.along(curve, step / 12) for step in range(13)]


def _apart(point: Pair, a: Pair, b: Pair) -> float:
    """The distance from a point to a straight line between two others."""
    length = math.dist(a, b)
    ahead = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / length
    return math.dist(point, _toward(a, b, min(max(ahead, 0), length)))


def _cells(centre: Pair, across: float, down: float) -> list[tuple[int, int]]:
    """The squares that a rectangle touches, which reaches `across` and `down` from its centre."""
    columns, rows = (
        range(int((at - reach) // CELL), int((at + reach) // CELL) + 1)
        for at, reach in zip(centre, (across, down), strict=True)
    )
    return list(product(columns, rows))
