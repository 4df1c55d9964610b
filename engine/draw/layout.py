"""Where the boxes of a picture go: a tidy tree, or a chain that winds from row to row.

Subtrees are pushed together until their outlines touch, as in Reingold and Tilford, "Tidier
Drawings of Trees". Cost: linear. Invariant: no two boxes overlap.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate

from wgsdb.draw.shape import Shape
from wgsdb.records import Id

Pair = tuple[float, float]
GAP = 16
# The room for an edge between two levels, besides its label.
LINK = 54
# The width over the height of a picture that suits a screen.
ASPECT = 1.5


@dataclass
class Layout:
    """The centre of each box. `across` says that a tree grows to the right, not downward."""

    centres: dict[Id, Pair]
    size: Pair
    across: bool


def arrange(shape: Shape, sizes: dict[Id, Pair], labels: dict[Id, float]) -> Layout:
    """`labels` has the width of the label on the edge that leads to each node."""
    if shape.is_chain():
        return _framed(_wind(shape.order, sizes, labels), sizes, True)
    choices = [_framed(_tree(shape, sizes, labels, way), sizes, way) for way in (False, True)]
    return min(choices, key=lambda layout: max(layout.size[0], ASPECT * layout.size[1]))


def _framed(centres: dict[Id, Pair], sizes: dict[Id, Pair], across: bool) -> Layout:
    left, top, right, bottom = (
        pick(centre[axis] + side * sizes[id][axis] / 2 for id, centre in centres.items())
        for pick, side in ((min, -1), (max, 1))
        for axis in (0, 1)
    )
    moved = {id: (x - left, y - top) for id, (x, y) in centres.items()}
    return Layout(moved, (right - left, bottom - top), across)


def _wind(chain: list[Id], sizes: dict[Id, Pair], labels: dict[Id, float]) -> dict[Id, Pair]:
    wide = max(size[0] for size in sizes.values()) + max(labels.values(), default=0) + 2 * GAP
    tall = max(size[1] for size in sizes.values()) + LINK
    columns = max(3, int(900 / wide), round(math.sqrt(ASPECT * len(chain) * tall / wide)))
    centres = {}
    for position, id in enumerate(chain):
        row, column = divmod(position, columns)
        centres[id] = (columns - 1 - column if row % 2 else column) * wide, row * tall
    return centres


def _tree(
    shape: Shape, sizes: dict[Id, Pair], labels: dict[Id, float], across: bool
) -> dict[Id, Pair]:
    breadths = {id: h if across else max(w, labels.get(id, 0)) for id, (w, h) in sizes.items()}
    places = _spread(shape, breadths)
    depths = dict.fromkeys(shape.roots, 0)
    for node in shape.order:
        for _, child in shape.children[node]:
            places[child] += places[node]
            depths[child] = depths[node] + 1
    levels = max(depths.values()) + 1
    boxes, links = [0.0] * levels, [0.0] * levels
    for id, depth in depths.items():
        boxes[depth] = max(boxes[depth], sizes[id][0 if across else 1])
        links[depth] = max(links[depth], LINK + across * (labels.get(id, 0) - GAP))
    ends = list(accumulate(box + link for box, link in zip(boxes, links, strict=True)))
    centres = {}
    for id, depth in depths.items():
        along = ends[depth] - boxes[depth] + sizes[id][0 if across else 1] / 2
        centres[id] = (along, places[id]) if across else (places[id], along)
    return centres


@dataclass
class _Outline:
    """The two sides of a subtree at each level, deepest first, each less `shift`."""

    sides: list[Pair]
    shift: float = 0


def _spread(shape: Shape, breadths: dict[Id, float]) -> dict[Id, float]:
    """Each node's place along its level, measured from its parent's."""
    places: dict[Id, float] = {}
    outlines: dict[Id, _Outline] = {}

    def line_up(nodes: list[Id]) -> _Outline:
        if not nodes:
            return _Outline([])
        row, offsets = outlines.pop(nodes[0]), [0.0]
        for node in nodes[1:]:
            row, offset = _join(row, outlines.pop(node))
            offsets.append(offset)
        middle = offsets[-1] / 2
        places.update((node, at - middle) for node, at in zip(nodes, offsets, strict=True))
        row.shift -= middle
        return row

    for node in reversed(shape.order):
        outline = outlines[node] = line_up([child for _, child in shape.children[node]])
        half = breadths[node] / 2
        outline.sides.append((-half - outline.shift, half - outline.shift))
    line_up(shape.roots)
    return places


def _join(left: _Outline, right: _Outline) -> tuple[_Outline, float]:
    """Put `right` as close beside `left` as it fits. Returns both as one, and how far it moved."""
    shared = range(-1, -1 - min(len(left.sides), len(right.sides)), -1)
    overlap = max(left.sides[level][1] - right.sides[level][0] for level in shared)
    offset = overlap + left.shift - right.shift + GAP
    right.shift += offset
    deeper = left if len(left.sides) >= len(right.sides) else right
    for level in shared:
        deeper.sides[level] = (
            left.sides[level][0] + left.shift - deeper.shift,
            right.sides[level][1] + right.shift - deeper.shift,
        )
    return deeper, offset
