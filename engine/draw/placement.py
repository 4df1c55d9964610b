"""Where the boxes of a picture go: a tidy tree, or a chain that winds from row to row.

Subtrees are pushed together until their outlines touch, as in Reingold and Tilford, "Tidier
Drawings of Trees". A tree too deep for a screen is folded like a ribbon, so no edges cross.

Cost: linear. Invariant: no two boxes overlap.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate, groupby

from wgsdb.draw.shape import Shape
from wgsdb.records import Id

Pair = tuple[float, float]
GAP = 16
# The room for an edge between two levels, besides its label.
LINK = 54
# The width over the height of a picture that suits a screen.
ASPECT = 1.5
# A tree no deeper than this is never folded.
FOLD_DEPTH = 12


@dataclass
class Layout:
    """The centre of each box. `facing` has the way to its children: 1 right, -1 left, 0 down."""

    centres: dict[Id, Pair]
    facing: dict[Id, int]
    size: Pair = (0, 0)


def arrange(shape: Shape, sizes: dict[Id, Pair], labels: dict[Id, float]) -> Layout:
    """`labels` has the width of the label on the edge that leads to each node."""
    if shape.is_chain():
        return _framed(Layout(_wind(shape.order, sizes, labels), {}), shape, sizes)
    choices = [_tree(shape, sizes, labels, across) for across in (False, True)]
    if max(shape.depths().values()) > FOLD_DEPTH:
        choices.append(_folded(choices[1], shape, sizes, labels))
    framed = [_framed(layout, shape, sizes) for layout in choices]
    return min(framed, key=lambda layout: max(layout.size[0], ASPECT * layout.size[1]))


def swing(drop: float) -> float:
    """How far out the control points of an edge lie, at a fold that takes it down by `drop`."""
    return 50 + drop / 4


def _framed(layout: Layout, shape: Shape, sizes: dict[Id, Pair]) -> Layout:
    """The same layout, moved so that its top left corner is the origin."""
    xs, ys, centres, facing = [], [], layout.centres, layout.facing
    for id, (x, y) in centres.items():
        w, h = sizes[id]
        xs += [x - w / 2, x + w / 2]
        ys += [y - h / 2, y + h / 2]
        for _, child in shape.children[id]:
            if facing.get(child) != facing.get(id):
                xs.append(x + facing[id] * (w / 2 + swing(centres[child][1] - y) + GAP))
    left, top = min(xs), min(ys)
    moved = {id: (x - left, y - top) for id, (x, y) in centres.items()}
    return Layout(moved, facing, (max(xs) - left, max(ys) - top))


def _wind(chain: list[Id], sizes: dict[Id, Pair], labels: dict[Id, float]) -> dict[Id, Pair]:
    wide = max(size[0] for size in sizes.values()) + max(labels.values(), default=0) + 2 * GAP
    tall = max(size[1] for size in sizes.values()) + LINK
    columns = max(3, int(900 / wide), round(math.sqrt(ASPECT * len(chain) * tall / wide)))
    centres = {}
    for position, id in enumerate(chain):
        row, column = divmod(position, columns)
        centres[id] = (columns - 1 - column if row % 2 else column) * wide, row * tall
    return centres


def _tree(shape: Shape, sizes: dict[Id, Pair], labels: dict[Id, float], across: bool) -> Layout:
    breadths = {id: h if across else max(w, labels.get(id, 0)) for id, (w, h) in sizes.items()}
    places, depths = _spread(shape, breadths), shape.depths()
    for node in shape.order:
        for _, child in shape.children[node]:
            places[child] += places[node]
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
    return Layout(centres, dict.fromkeys(centres, int(across)))


def _folded(tree: Layout, shape: Shape, sizes: dict[Id, Pair], labels: dict[Id, float]) -> Layout:
    """Cut a tree that grows to the right into bands, and turn every other one around."""
    depths, places = shape.depths(), {id: y for id, (_, y) in tree.centres.items()}
    wide = max(size[0] for size in sizes.values()) + max(labels.values()) + LINK - GAP
    tall = max(size[1] for size in sizes.values()) + LINK
    breadth = max(places.values()) - min(places.values()) + tall
    columns = max(4, round(math.sqrt(ASPECT * max(depths.values()) * breadth / wide)))
    folded, top = Layout({}, {}), 0.0
    for band, nodes in groupby(
        sorted(depths, key=depths.__getitem__), lambda id: depths[id] // columns
    ):
        way = -1 if band % 2 else 1
        rows = {id: way * places[id] for id in nodes}
        shift = top - min(rows.values())
        for id, row in rows.items():
            column = depths[id] % columns
            folded.centres[id] = (column if way > 0 else columns - 1 - column) * wide, row + shift
            folded.facing[id] = way
        top = max(rows.values()) + shift + tall
    return folded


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
