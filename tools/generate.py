"""Seeded synthetic graphs, made a block at a time so that any size streams into a database."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

import wgsdb

LATTICES = ("grid", "road")
MODELS = ("random", "power-law", *LATTICES, "collaboration", "taxonomy")
BLOCK = 1 << 19
WORDS_PER_NODE = 3
SUBCLASSES = 16
# Float weights by Zipf's law lie between 1 and 1 over this.
ZIPF_RANGE = 1000
Array = NDArray[Any]


@dataclass(frozen=True)
class Recipe:
    """A graph whose nodes are 0, 1, 2, ... The same recipe always gives the same graph.

    `edges` (by default four a node) applies to all but `grid` and `road`. `weights` is the number
    of distinct weights, 1 to that number; without it they are floats. With `zipf`, a weight is as
    frequent as its inverse. `kinds` and `edge_kinds` are how many kinds there are; `words` is the
    size of the vocabulary of node text. With `intervals`, each edge has a `low` (its weight) and a
    `high` up to that share above it.
    """

    model: str = "random"
    nodes: int = 1000
    edges: int | None = None
    weights: int | None = None
    kinds: int = 0
    edge_kinds: int = 0
    words: int = 0
    costs: bool = False
    intervals: float | None = None
    directed: bool = False
    seed: int = 0
    zipf: bool = False

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise wgsdb.InputError(f"unknown model {self.model!r}; choose from {', '.join(MODELS)}")
        if self.edges is not None and self.model in LATTICES:
            raise wgsdb.InputError(f"a {self.model} graph's edges follow from its nodes")
        least = {"nodes": 2, "edges": 1, "weights": 1}
        for name in (
            "nodes",
            "edges",
            "weights",
            "kinds",
            "edge_kinds",
            "words",
            "intervals",
            "seed",
        ):
            value, floor = getattr(self, name), least.get(name, 0)
            if value is not None and not floor <= value < math.inf:
                raise wgsdb.InputError(f"{name} must be {floor} or more, got {value}")

    def edge_batches(self) -> Iterator[pa.RecordBatch]:
        """The edges, as Arrow batches."""
        on_lattice = self.model in LATTICES
        total = self.nodes if on_lattice else self.edges or 4 * self.nodes
        for start in range(0, total, BLOCK):
            rng = np.random.default_rng([self.seed, 0, start])
            rows = np.arange(start, min(start + BLOCK, total))
            sources, targets, weights = (self._lattice if on_lattice else self._pairs)(rng, rows)
            weights = self._distributed(weights)
            columns = {"source": sources, "target": targets, "weight": weights}
            if self.edge_kinds:
                columns["kind"] = _pick(rng, self.edge_kinds, len(weights), str.lower)
            elif self.model == "taxonomy":
                columns["kind"] = pa.array(["is_a", "fact"]).take(
                    np.where(rows < self.nodes - 1, 0, 1)
                )
            if self.intervals is not None:
                high = weights * (1 + self.intervals * rng.random(len(weights)))
                columns |= {"low": weights, "high": high.astype(weights.dtype)}
            yield pa.record_batch(columns)

    def node_batches(self) -> Iterator[pa.RecordBatch]:
        """The nodes, as Arrow batches."""
        import pyarrow.compute as pc

        vocabulary = pa.array([_word(number) for number in range(self.words)], pa.string())
        for start in range(0, self.nodes, BLOCK):
            rng = np.random.default_rng([self.seed, 1, start])
            ids = np.arange(start, min(start + BLOCK, self.nodes))
            columns: dict[str, Any] = {"id": ids}
            if self.kinds:
                columns["kind"] = _pick(rng, self.kinds, len(ids), str)
            if self.words:  # Zipf's law: a word's frequency is inverse to its rank.
                ranks = (self.words + 1) ** rng.random((WORDS_PER_NODE, len(ids))) - 1
                words = [vocabulary.take(row) for row in ranks.astype(np.int64)]
                columns["text"] = pc.binary_join_element_wise(*words, " ")
            if self.costs:
                columns["cost"] = 1 - rng.random(len(ids))
            yield pa.record_batch(columns)

    def _distributed(self, even: Array) -> Array:
        """The weights for numbers that were drawn evenly from (0, 1]."""
        if self.weights is None:
            return ZIPF_RANGE ** (even - 1) if self.zipf else even
        spread = (self.weights + 1) ** even - 1 if self.zipf else even * self.weights
        weights: Array = np.ceil(spread).clip(1, self.weights).astype(np.int64)
        return weights

    def _pairs(self, rng: np.random.Generator, rows: Array) -> tuple[Array, Array, Array]:
        """Ends drawn evenly, or so that degrees follow a power law of exponent 2.5."""
        if self.model in ("collaboration", "taxonomy"):
            ends = self._triangles if self.model == "collaboration" else self._facts
            return *ends(rng, rows), 1 - rng.random(len(rows))
        skew = 3 if self.model == "power-law" else 1
        sources, others = (
            rng.random((2, len(rows))) ** skew * [[self.nodes], [self.nodes - 1]]
        ).astype(np.int64)
        return sources, others + (others >= sources), 1 - rng.random(len(rows))

    def _triangles(self, rng: np.random.Generator, rows: Array) -> tuple[Array, Array]:
        """Papers of three authors. Each node in turn is the first; the others are prominent."""
        papers, corners = np.divmod(rows - rows[0], 3)
        first = (rows[0] // 3 + np.arange(papers[-1] + 1)) % self.nodes
        second = self._prominent(rng, first)
        third = self._prominent(rng, first)
        third = np.where(third == second, self._prominent(rng, second), third)
        authors = np.stack([first, second, third])
        sources, targets = authors[corners, papers], authors[(corners + 1) % 3, papers]
        return sources, np.where(sources == targets, (sources + 1) % self.nodes, targets)

    def _facts(self, rng: np.random.Generator, rows: Array) -> tuple[Array, Array]:
        """First an edge from each node to its class; then from any node to a prominent one."""
        in_tree = rows < self.nodes - 1
        sources = np.where(in_tree, rows + 1, rng.integers(self.nodes, size=len(rows)))
        return sources, np.where(in_tree, rows // SUBCLASSES, self._prominent(rng, sources))

    def _prominent(self, rng: np.random.Generator, others: Array) -> Array:
        """A node beside each of `others`, by a power law of exponent 2.5 without giant hubs.

        The law is cut off where the largest degree is about the square root of twice the edges,
        above which a graph must have many parallel edges.
        """
        edges = self.edges or 4 * self.nodes
        offset = max((math.sqrt(edges / 2) / 3) ** 1.5 / math.sqrt(self.nodes), 1)
        low, high = np.cbrt([offset, offset + self.nodes - 1])
        drawn = (rng.uniform(low, high, len(others)) ** 3 - offset).astype(np.int64)
        drawn = drawn.clip(0, self.nodes - 2)
        return np.where(drawn >= others, drawn + 1, drawn)

    def _lattice(self, rng: np.random.Generator, nodes: Array) -> tuple[Array, Array, Array]:
        """Each node's edges to the left and upwards.

        A road map keeps one of the two, which connects it, and sometimes both, for the 1.2 edges
        a node of real ones. Every 32nd row and column is a highway: unbroken, and quicker.
        """
        side = math.isqrt(self.nodes - 1) + 1
        row, column = np.divmod(nodes, side)
        kept = np.stack([column > 0, row > 0], axis=1)
        weights = 1 - rng.random(kept.shape)
        if self.model == "road":
            highway = np.stack([row % 32 == 0, column % 32 == 0], axis=1)
            draw = rng.random(len(nodes))
            kept &= np.stack([draw < 0.595, draw > 0.405], axis=1) | highway
            weights = (0.25 + 0.75 * weights) / np.where(highway, 3, 1)
        neighbours = nodes[:, None] - [1, side]
        return neighbours[kept], np.repeat(nodes, 2)[kept.ravel()], weights[kept]


def generate(
    db: wgsdb.Database,
    model: str = "random",
    *,
    progress: Callable[[str, int, int | None], None] | None = None,
    **options: Any,
) -> None:
    """Load the graph of `Recipe(model, **options)` into an empty database."""
    recipe = Recipe(model, **options)
    if db.info()["nodes"]:
        raise wgsdb.InputError(f"{db.file} holds a graph already; generate into a new file")
    edges, nodes = _stream(recipe.edge_batches()), _stream(recipe.node_batches())
    db.load(edges, nodes, weight="weight", directed=recipe.directed, progress=progress)


def _stream(batches: Iterator[pa.RecordBatch]) -> pa.RecordBatchReader:
    first = next(batches)
    return pa.RecordBatchReader.from_batches(first.schema, chain([first], batches))


def _pick(rng: np.random.Generator, kinds: int, count: int, case: Callable[[str], str]) -> pa.Array:
    """Kinds A to Z, then A1, B1, ..."""
    names = [case(f"{chr(65 + kind % 26)}{kind // 26 or ''}") for kind in range(kinds)]
    return pa.array(names).take(rng.integers(kinds, size=count))


def _word(number: int) -> str:
    """A word of two syllables or more that no other number has."""
    syllables = ""
    while number or len(syllables) < 4:
        number, syllable = divmod(number, 70)
        syllables += "bdfgklmnprstvz"[syllable // 5] + "aeiou"[syllable % 5]
    return syllables
