"""Flipping one bit of a database at a time: every answer must be right, or a `CorruptError`.

The file has been updated, so it holds older copies of its pages. Half of the flips are aimed at
LMDB's own bytes, which a uniform choice would seldom hit. A child does the work, so that a signal
or a hang is seen for what it is.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import wgsdb
from wgsdb.tools.stress import children, require

NODES = 120
PATIENCE_SECONDS = 60
_QUESTIONS: list[Callable[[wgsdb.Database], Any]] = [
    lambda db: db.info() | {"bytes": None},
    lambda db: list(db.nodes()),
    lambda db: list(db.edges()),
    lambda db: db.find("node"),
    lambda db: dict(db.distances(0)),
    lambda db: [db.distance(0, node, method="hubs") for node in range(0, NODES, 5)],
    lambda db: [db.reachable(0, node, high=4, method="span") for node in range(0, NODES, 5)],
]


def build(path: str | Path, seed: int) -> None:
    rng = random.Random(seed)
    nodes = [(node, {"kind": f"k{node % 3}", "text": f"node {node}"}) for node in range(NODES)]
    edges = [(*rng.choices(range(NODES), k=2), rng.randint(1, 9)) for _ in range(3 * NODES)]
    with wgsdb.open(path) as db:
        db.load(edges, nodes)
        for round in range(6):
            with db.write() as tx:
                tx.add_edge(0, rng.randrange(NODES), rng.randint(1, 9))
                tx.update_edge(round, weight=rng.randint(1, 9))
        db.create_index("span")
        db.create_index("hubs")
        for round in range(3):
            with db.write() as tx:
                tx.update_node(round, text=f"changed in round {round}")


def answers(db: wgsdb.Database) -> list[Any]:
    """The answer to each question, or None where the damage was noticed."""
    found = []
    for question in _QUESTIONS:
        try:
            found.append(question(db))
        except wgsdb.CorruptError:
            found.append(None)
    return found


def run(folder: Path, flips: int, seed: int) -> dict[str, int]:
    """Returns how many flips were noticed at each stage, and how many did no harm."""
    path = folder / "flipped.wgs"
    build(path, seed)
    rng, data = random.Random(seed), path.read_bytes()
    choices = (range(len(data)), _lmdb_bytes(data))
    bits = [8 * rng.choice(choices[i % 2]) + rng.randrange(8) for i in range(flips)]
    context = children()
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_try_each, args=(path, bits, theirs), daemon=True)
    child.start()
    theirs.close()
    outcomes = Counter[str]()
    try:
        for bit in bits:
            require(ours.poll(PATIENCE_SECONDS), f"flipping bit {bit} caused a hang")
            try:
                outcomes[ours.recv()] += 1
            except EOFError:
                child.join()
                require(False, f"flipping bit {bit} ended the process with {child.exitcode}")
    finally:
        child.kill()
        child.join()
    return dict(outcomes)


def _lmdb_bytes(data: bytes) -> list[int]:
    """The offsets of the file's two headers, each page's header, and the entries of its trees."""
    size, offsets = int.from_bytes(data[40:44], "little"), list[int]()
    for page in range(0, len(data), size):
        kind, lower, upper = memoryview(data)[page + 10 : page + 16].cast("H")
        offsets += range(page, page + {8: 152, 1: lower, 2: lower}.get(kind, 16))
        if kind in (1, 2):
            offsets += range(page + upper, page + size)
    return offsets


def _try_each(path: Path, bits: list[int], outcomes: Connection) -> None:
    with wgsdb.open(path) as db:
        expected = answers(db)
    require(None not in expected, "the file was damaged from the start")
    original = path.read_bytes()
    for bit in bits:
        data = bytearray(original)
        data[bit // 8] ^= 1 << bit % 8
        with path.open("r+b") as file:
            file.write(data)
            file.truncate()
        outcomes.send(_outcome(path, expected))


def _outcome(path: Path, expected: list[Any]) -> str:
    try:
        db = wgsdb.open(path)
    except wgsdb.CorruptError:
        return "refused at open"
    with db:
        found = answers(db)
        for answer, right in zip(found, expected, strict=True):
            require(answer in (None, right), "an answer is silently wrong")
        try:
            db.check()
        except wgsdb.CorruptError:
            return "refused by a query" if None in found else "found by check"
        require(None not in found, "check missed what a query noticed")
        with db.write() as tx:  # What passes the check must be safe to write to.
            tx.add_edge(0, 1)
        db.check()
    return "harmless"
