"""Seeded random graphs with ties, zero weights, parallel edges, loops and several components."""

import random
from dataclasses import dataclass
from typing import NamedTuple

WORDS = ["red", "green", "blue", "gold", "grey"]


class Row(NamedTuple):
    id: int
    source: object
    target: object
    attrs: dict


@dataclass
class Model:
    """A graph in plain Python. Nodes have a kind, text, cost and level; edges a weight, a kind
    and, mostly, a toll."""

    nodes: dict
    edges: list
    directed: bool

    def load(self, make_db):
        edges = [(e.source, e.target, e.attrs["weight"], _rest(e.attrs)) for e in self.edges]
        return make_db(edges, list(self.nodes.items()), directed=self.directed)

    def admits(self, node, low=None, high=None, on="weight", **_):
        return not on.startswith("node.") or _within(self.nodes[node].get(on[5:]), low, high)

    def usable(self, low=None, high=None, on="weight", kinds=None, weight="weight", **_):
        """`(edge, cost)` for each edge that a query with these keywords may use."""
        return [
            (edge, edge.attrs[weight])
            for edge in self.edges
            if weight in edge.attrs
            and (kinds is None or edge.attrs["kind"] in kinds)
            and (on.startswith("node.") or _within(edge.attrs.get(on), low, high))
            and self.admits(edge.source, low, high, on)
            and self.admits(edge.target, low, high, on)
        ]

    def arcs(self, directed=True, **filters):
        """`(from, to, cost, edge id)` for each way to travel a usable edge."""
        usable = self.usable(**filters)
        arcs = [(e.source, e.target, cost, e.id) for e, cost in usable]
        if not (self.directed and directed):
            arcs += [(b, a, cost, id) for a, b, cost, id in arcs if a != b]
        return arcs


def random_model(seed, nodes=9, edges=14, directed=None, floats=None):
    """Odd seeds have float weights: quarters, which add up exactly, unless `floats` is "inexact"
    (tenths, which tie but for rounding) or "wide" (1e-9 to 1e9, and node costs likewise)."""
    rng = random.Random(seed)
    ids = [rng.choice([i, f"n{i}", f"a long name {i}"]) for i in range(nodes)]
    attrs = {
        id: {
            "kind": rng.choice("ABC"),
            "text": " ".join(rng.sample(WORDS, rng.randint(0, 2))),
            "cost": rng.randint(0, 3),
            "level": rng.randint(-2, 5),
        }
        for id in ids
    }
    split = rng.randint(nodes - nodes // 3, nodes)
    rows = []
    for id in range(edges):
        part = ids[split:] if split < nodes and rng.random() < 0.15 else ids[:split]
        ends = rows[-1][1:3] if rows and rng.random() < 0.1 else rng.choices(part, k=2)
        weight = rng.randint(0, 20) / 4 if seed % 2 else rng.randint(0, 5)
        toll = {"toll": rng.randint(0, 9)} if id == 0 or rng.random() < 0.9 else {}
        rows.append(Row(id, *ends, {"weight": weight, "kind": rng.choice("xyz"), **toll}))
    if floats is not None:
        draw = random.Random(seed)
        for row in rows:
            row.attrs["weight"] = _float(draw, floats)
        for node in attrs.values():
            node["cost"] = _float(draw, floats)
    return Model(attrs, rows, rng.random() < 0.5 if directed is None else directed)


def _float(rng, floats):
    tenths = rng.randint(0, 12) / 10
    return tenths if floats == "inexact" else tenths * 10.0 ** rng.choice([-9, -9, -4, 0, 0, 5, 9])


def random_filters(rng):
    """Keywords that every query takes, apart from `weight` and `directed`."""
    filters = {}
    if rng.random() < 0.6:
        low, high = sorted(rng.randint(-1, 14) / 2 for _ in range(2))
        filters = rng.choice([{"low": low / 2}, {"high": high}, {"low": low / 2 - 1, "high": high}])
        filters["on"] = rng.choice(["weight", "weight", "toll", "node.cost", "node.level"])
    if rng.random() < 0.2:
        filters["kinds"] = rng.sample("xyz", 2)
    return filters


def grid_rows(side, seed=0):
    rng = random.Random(seed)
    return [
        (node, node + step, rng.randint(1, 9))
        for node in range(side * side)
        for step in (1, side)
        if node + step < side * side and (step == side or (node + 1) % side)
    ]


def parse_rows(text):
    rows = [row.split(",") for row in text.split()]
    return [(a, b, *(float(w) if "." in w else int(w) for w in rest)) for a, b, *rest in rows]


def _within(value, low, high):
    if low is None and high is None:
        return True
    return value is not None and (low is None or low <= value) and (high is None or value <= high)


def _rest(attrs):
    return {name: value for name, value in attrs.items() if name != "weight"}
