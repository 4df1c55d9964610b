"""Timing: a warm-up, then rounds in which the sides take turns, and so meet the same noise.

A ratio is taken within each round. Its figure is the median of the rounds, and its spread their
least and their most.
"""

from __future__ import annotations

import gc
import math
import multiprocessing
import os
import re
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, wait
from pathlib import Path
from time import perf_counter as clock
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Side = Callable[..., Any]
ROUNDS = 6


class Impossible(Exception):
    """A measurement that cannot be true."""


class Timed(NamedTuple):
    """A side that times only a part of itself, or runs in another process, returns one."""

    seconds: float
    answer: Any


class Figure:
    """A value for each round. Arithmetic between two pairs their rounds."""

    def __init__(self, values: ArrayLike) -> None:
        self.values = np.array(values, float)
        self.low, self.median, self.high = np.quantile(self.values, [0, 0.5, 1]).tolist()

    def __truediv__(self, other: Figure | float) -> Figure:
        return Figure(self.values / (other.values if isinstance(other, Figure) else other))

    def __mul__(self, factor: float) -> Figure:
        return Figure(self.values * factor)

    def __add__(self, other: Figure) -> Figure:
        return Figure(self.values + other.values)


class Timing(Figure):
    """One side's `seconds` by round and query, and its `answers`. It stands for the mean query."""

    def __init__(self, seconds: NDArray[Any], answers: list[Any]) -> None:
        super().__init__(seconds.mean(axis=1))
        self.seconds, self.answers = seconds, answers

    def typical(self, chosen: Any = slice(None)) -> Figure:
        """The median of the queries, or of those chosen."""
        return Figure(np.median(self.seconds[:, chosen], axis=1))

    def by_query(self) -> list[Figure]:
        return [Figure(column) for column in self.seconds.T]


def timed(work: Side, *arguments: Any, **keywords: Any) -> Timed:
    start = clock()
    answer = work(*arguments, **keywords)
    result = answer if isinstance(answer, Timed) else Timed(clock() - start, answer)
    if not 0 < result.seconds < math.inf:
        raise Impossible(f"a time of {result.seconds} s")
    return result


def by_turns(
    *sides: Side,
    queries: Sequence[Sequence[Any]] = ((),),
    rounds: int = ROUNDS,
    warm_up: bool = True,
    patience: float = math.inf,
) -> list[Timing]:
    """Time `side(*query)` for each side and query. Every other round takes the sides backwards.

    A side that runs twice in a row finds the processor's cache warm, so keep `rounds` even.
    The queries that the first pass has not begun after `patience` seconds are dropped. If one query
    alone takes that long, there are at most two rounds. Only long jobs do without the warm-up.
    """
    passes: list[list[list[float]]] = []
    answers: list[list[Any]] = [[] for _ in sides]
    gc.freeze()  # Or one side's objects would be traversed on the other's clock.
    try:
        while len(passes) < rounds + warm_up:
            seconds: list[list[float]] = [[] for _ in sides]
            order, start = list(range(len(sides)))[:: -1 if len(passes) % 2 else 1], clock()
            for done, query in enumerate(queries, 1):
                for side in order:
                    took, answer = timed(sides[side], *query)
                    seconds[side].append(took)
                    if not passes:
                        answers[side].append(answer)
                    del answer
                if not passes and clock() - start > patience:
                    queries, rounds = queries[:done], min(rounds, 2) if done == 1 else rounds
                    break
            passes.append(seconds)
    finally:
        gc.unfreeze()
    counted = np.array(passes[warm_up:])
    return [Timing(counted[:, side], answers[side]) for side in range(len(sides))]


def cold(db: Any, work: Side) -> Side:
    """`work` with none of the file of `db` in the system's cache. Linux only."""

    def side(*query: Any) -> Timed:
        db.evict()
        process = getattr(db, "pid", os.getpid())
        before = _counter(process, "io", "read_bytes")
        result = timed(work, *query)
        if _counter(process, "io", "read_bytes") == before:
            raise Impossible("a cold run read nothing from the disk; is TMPDIR on one?")
        return result

    return side


def warm(work: Side) -> Side:
    """`work` just after a run of itself, for a side that takes turns with a cold one."""

    def side(*query: Any) -> Timed:
        work(*query)
        return timed(work, *query)

    return side


def apart(work: Side, *arguments: Any) -> tuple[Any, float]:
    """The result of `work` in a new process, and its peak MiB of anonymous memory. Linux only."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        process, kilobytes = pool.submit(os.getpid).result(), 0
        future = pool.submit(work, *arguments)
        while True:
            is_done = wait([future], 0.01).done
            kilobytes = max(kilobytes, _counter(process, "status", "RssAnon"))
            if is_done:
                return future.result(), kilobytes / 1024


def duration(seconds: Figure | float) -> str:
    value = seconds.median if isinstance(seconds, Figure) else seconds
    scale, unit = (1e6, "µs") if value < 1e-3 else (1e3, "ms") if value < 1 else (1, "s")
    return f"{value * scale:.4g} {unit}"


def _counter(process: int, file: str, name: str) -> int:
    found = re.search(rf"^{name}:\s*(\d+)", Path(f"/proc/{process}/{file}").read_text(), re.M)
    return int(found[1]) if found else 0
