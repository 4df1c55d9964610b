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

MODELS = ("random", "power-law", "grid", "road")
BLOCK = 1 << 19
WORDS_PER_NODE = 3
Array = NDArray[Any]


@dataclass(frozen=True)
class Recipe:
    """A graph whose nodes are 0, 1, 2, ... The same recipe always gives the same graph.

    `edges` (by default four a node) applies to `random` and `power-law`. `weights` is the number
    of distinct weights, 1 to that number; without it they are floats. `kinds` and `edge_kinds`
    are how many kinds there are; `words` is the size of the vocabulary of node text. With
    `intervals`, each edge has a `low` (its weight) and a `high` up to that share above it.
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

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise wgsdb.InputError(f"unknown model {self.model!r}; choose from {', '.join(MODELS)}")
        if self.edges is not None and self.model in ("grid", "road"):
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
        on_lattice = self.model in ("grid", "road")
        total = self.nodes if on_lattice else self.edges or 4 * self.nodes
        for start in range(0, total, BLOCK):
            rng = np.random.default_rng([self.seed, 0, start])
            rows = np.arange(start, min(start + BLOCK, total))
            sources, targets, weights = (self._lattice if on_lattice else self._pairs)(rng, rows)
            if self.weights is not None:
                weights = np.ceil(weights * self.weights).astype(np.int64)
            columns = {"source": sources, "target": targets, "weight": weights}
            if self.edge_kinds:
                columns["kind"] = _pick(rng, self.edge_kinds, len(weights), str.lower)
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

    def _pairs(self, rng: np.random.Generator, rows: Array) -> tuple[Array, Array, Array]:
        """Ends drawn evenly, or so that degrees follow a power law of exponent 2.5."""
        skew = 3 if self.model == "power-law" else 1
        sources, others = (
            rng.random((2, len(rows))) ** skew * [[self.nodes], [self.nodes - 1]]
        ).astype(np.int64)
        return sources, others + (others >= sources), 1 - rng.random(len(rows))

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
