"""Pictures of seeded graphs, measured from their SVG: nothing covers anything else."""

import math
import random
import re
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

import wgsdb
from wgsdb.draw import svg
from wgsdb.draw.elements import text_width

ROLES = {
    ("15", "bold"): "heading",
    ("12", "bold"): "name",
    ("11", "bold"): "mark",
    ("11", None): "text",
    ("10", None): "note",
}
WORDS = ["graph", "of", "Zürich", "東京都", "WWW", "https://example.org/terms/2024/Airport"]


class Picture:
    """`solids` has the boxes, dots and texts, each as (role, node, matrix, corner, corner).

    `lines` has the numbers of each line's nodes, and points along it, at most 3 apart.
    """

    def __init__(self, answer):
        self.solids, self.lines, self.texts = [], [], []
        root = ElementTree.fromstring(svg.render([answer]))
        self.size = float(root.get("width")), float(root.get("height"))
        for child in root[1:]:
            self._read(child, np.eye(3), None, set())

    def _read(self, element, matrix, role, nodes):
        tag, get = element.tag.partition("}")[2], element.get
        matrix = matrix @ matrix_of(get("transform", ""))
        if get("class"):
            role, nodes = get("class"), set(map(int, get("data-nodes").split()))
        node = min(nodes) if role == "node" else None
        if tag == "g":
            for child in element:
                self._read(child, matrix, role, nodes)
        elif tag == "rect":
            x, y, w, h = (float(get(name)) for name in ("x", "y", "width", "height"))
            self.solids.append(("box", node, matrix, (x, y), (x + w, y + h)))
        elif tag == "circle":
            x, y, r = float(get("cx")), float(get("cy")), float(get("r")) / math.sqrt(2)
            self.solids.append(("dot", node, matrix, (x - r, y - r), (x + r, y + r)))
        elif tag == "text":
            spans = list(element) or [element]
            wide = sum(
                text_width(ROLES[span.get("font-size"), span.get("font-weight")], span.text)
                for span in spans
            )
            x = float(get("x")) - wide * {"start": 0, "end": 1, None: 0.5}[get("text-anchor")]
            y = float(get("y"))
            self.solids.append(("text", node, matrix, (x, y - 10), (x + wide, y + 2)))
            self.texts += [span.text for span in spans]
        elif tag == "path" and role == "edge" and get("fill") == "none":
            self.lines.append((nodes, moved(matrix, points_of(get("d")))))

    def count(self, role):
        return sum(solid[0] == role and solid[1] is not None for solid in self.solids)


def matrix_of(transform):
    steps = {
        name: list(map(float, values.split()))
        for name, values in re.findall(r"(\w+)\((.*?)\)", transform)
    }
    (x, y), angle = steps.get("translate", (0, 0)), math.radians(*steps.get("rotate", [0]))
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, -sin, x], [sin, cos, y], [0, 0, 1]])


def moved(matrix, points):
    return points @ matrix[:2, :2].T + matrix[:2, 2]


def points_of(path):
    pieces, last = [], None
    for step, numbers in re.findall(r"([MLC])([^MLC]*)", path):
        points = list(np.array(numbers.split(), float).reshape(-1, 2))
        controls = points if step == "M" else [last, *points]
        length = sum(math.dist(a, b) for a, b in pairwise(controls))
        t = np.linspace(0, 1, 2 + int(length * len(points) / 3))[:, None]
        while len(controls) > 1:
            controls = [(1 - t) * a + t * b for a, b in pairwise(controls)]
        pieces.append(np.atleast_2d(controls[0]))
        last = points[-1]
    return np.concatenate(pieces)


def inside(solid, points, margin=0.3):
    """Which of the points lie more than `margin` inside a solid."""
    _, _, matrix, low, high = solid
    own = moved(np.linalg.inv(matrix), points)
    return ((own > np.add(low, margin)) & (own < np.subtract(high, margin))).all(axis=1)


def border(solid):
    _, _, matrix, (x, y), (right, bottom) = solid
    path = f"M{x} {y} L{right} {y} L{right} {bottom} L{x} {bottom} L{x} {y}"
    return moved(matrix, np.vstack([points_of(path), [(x + right) / 2, (y + bottom) / 2]]))


def check_clear(picture, dots_are_free=False):
    """No solids overlap, no line enters one, each line reaches its nodes, and all is in view."""
    solids = [solid for solid in picture.solids if not (dots_are_free and solid[0] == "dot")]
    borders = [border(solid) for solid in picture.solids]
    on_borders = np.concatenate(borders)
    owners = np.repeat(np.arange(len(borders)), list(map(len, borders)))
    on_lines = np.concatenate([points for _, points in picture.lines] or [np.empty((0, 2))])
    for solid in solids:
        assert not inside(solid, on_lines).any(), "a line passes through"
        for other in (picture.solids[at] for at in set(owners[inside(solid, on_borders)])):
            is_own_text = {solid[0], other[0]} == {"box", "text"} and solid[1] == other[1]
            assert other is solid or is_own_text, "an overlap"
    for points in (on_borders, on_lines):
        assert ((points >= 0) & (points <= picture.size)).all()
    shapes = {solid[1]: solid for solid in picture.solids if solid[0] != "text"}
    for (role, node, *_), points in zip(picture.solids, borders, strict=True):
        if role == "text" and node is not None and shapes[node][0] == "box":
            assert inside(shapes[node], points).all(), "text leaves its box"
    for nodes, points in picture.lines:
        assert all(inside(shapes[node], points[[0, -1]], -3).any() for node in nodes)


def answer_of(pairs, rng, place=None):
    """Named nodes of three kinds, some of them marked, and edges with labels of every length."""
    ids = list(dict.fromkeys(end for pair in pairs for end in pair))
    nodes = {}
    for id in ids:
        text = " ".join(rng.choices(WORDS, k=rng.choice([0, 1, 2, 12])))
        nodes[id] = wgsdb.Node(id, rng.choice("abc"), text, 1, place(id) if place else {})
    weights, kinds = rng.choice([[1], [1, 25, 1234.5]]), rng.choice([[None], [None, *WORDS]])
    edges = [
        wgsdb.Edge(id, *rng.sample(pair, 2), rng.choice(weights), rng.choice(kinds), {})
        for id, pair in enumerate(pairs)
    ]
    answer = wgsdb.Answer(0, ids, edges, nodes, rng.random() < 0.5, "weight")
    answer.matches = {word: rng.choice(ids) for word in rng.sample(WORDS, rng.randrange(3))}
    return answer


def tree(rng, size, reach):
    return [(rng.randint(max(0, n - reach), n - 1), n) for n in range(1, size)]


def near_pairs(rng, size, count):
    """Pairs of close numbers, which make short cycles, loops and parallel edges."""
    firsts = rng.choices(range(size), k=count)
    return [(n, min(n + rng.randrange(4), size - 1)) for n in firsts]


SHAPES = {
    "tree": lambda rng: tree(rng, 40, rng.choice([2, 4, 40])),
    "cycles": lambda rng: tree(rng, 25, rng.choice([2, 25])) + near_pairs(rng, 25, 12),
    "folded cycles": lambda rng: (
        tree(rng, 50, 1) + [(n, n + rng.randrange(4)) for n in range(0, 46, 3)]
    ),
    "parallel": lambda rng: near_pairs(rng, 4, 25),
    "star": lambda rng: [(0, leaf) for leaf in range(1, 51)] + near_pairs(rng, 51, 8),
    "pieces": lambda rng: near_pairs(rng, 60, 25),
    "clique": lambda rng: list(combinations(range(6), 2)),
    "grid": lambda rng: [(n, n + 5) for n in range(25)] + [(n - 1, n) for n in range(30) if n % 5],
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", SHAPES)
def test_lines_keep_clear_of_boxes_and_labels(shape, seed):
    rng = random.Random(seed)
    answer = answer_of(SHAPES[shape](rng), rng)
    picture = Picture(answer)
    check_clear(picture)
    assert picture.count("box") == len(answer.nodes)
    assert joined(picture, answer) == {frozenset((e.source, e.target)) for e in answer.edges}


def joined(picture, answer):
    return {frozenset(answer.nodes[number] for number in nodes) for nodes, _ in picture.lines}


@pytest.mark.parametrize(("size", "hubs", "extra"), [(20, 20, 150), (200, 40, 120), (120, 1, 0)])
def test_a_tangle_or_a_crowd_is_a_ring_with_every_node_named(size, hubs, extra):
    rng = random.Random(size)
    pairs = [(rng.randrange(min(n, hubs)), n) for n in range(1, size)]
    pairs += [rng.choices(range(size), k=2) for _ in range(extra)]
    answer = answer_of(pairs, rng)
    picture = Picture(answer)
    check_clear(picture)
    assert picture.count("dot") == picture.count("text") == size
    assert joined(picture, answer) == set(map(frozenset, pairs))
    assert max(picture.size) < 2200


def test_a_long_path_is_folded_and_whole():
    rng = random.Random(0)
    answer = answer_of(tree(rng, 120, 1), rng)
    picture = Picture(answer)
    check_clear(picture)
    assert picture.count("box") == 120
    assert 1 < picture.size[0] / picture.size[1] < 2.5


def test_long_runs_between_forks_are_counted():
    legs = [[0, *range(start, start + 100)] for start in (100, 200, 300)]
    answer = answer_of([pair for leg in legs for pair in pairwise(leg)], random.Random(0))
    answer.matches = {"inside": 150}
    picture = Picture(answer)
    check_clear(picture)
    hidden = [int(text.split()[1]) for text in picture.texts if text.startswith("via ")]
    assert sorted(hidden) == [46, 48, 97, 97]
    assert picture.count("box") + sum(hidden) == 301
    assert "inside" in picture.texts


@pytest.mark.parametrize("seed", range(3))
def test_names_on_a_map_cover_nothing(seed):
    rng = random.Random(seed)
    answer = answer_of(tree(rng, 25, 3), rng, lambda id: {"x": id, "y": rng.uniform(0, 12)})
    answer.matches = {"here": 12}
    picture = Picture(answer)
    check_clear(picture, dots_are_free=True)
    assert picture.count("dot") == 25
    assert any(text.startswith("here: ") for text in picture.texts)
    assert len(picture.texts) > 15


@pytest.mark.parametrize("rise", [0, 0.7])
def test_a_line_on_a_map_bows_round_other_nodes_and_ids_are_shown(rise):
    pairs = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 2), (0, 4), (1, 4)]
    answer = answer_of(
        pairs, random.Random(1), lambda id: {"x": id, "y": rise * id, "name": f"Stop {id}"}
    )
    picture = Picture(answer)
    misses = (
        not inside(solid, points, -2).any()
        for solid in picture.solids
        for nodes, points in picture.lines
        if solid[0] == "dot" and solid[1] is not None and solid[1] not in nodes
    )
    assert all(misses)
    check_clear(picture, dots_are_free=True)
    assert set("01234") <= set(picture.texts)
