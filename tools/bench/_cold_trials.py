"""The trials of `cold`, as a program that any release of wgsdb can run.

Each line of input is a JSON list of a method of `Trials` and its arguments, and gets one of output.
"""

from __future__ import annotations

import json
import os
import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import wgsdb
from wgsdb.tools.generate import generate

PAGE = 4096
NEARBY = 2000


class Trials:
    def make(self, path: str, model: str, options: dict[str, Any]) -> None:
        self.db = wgsdb.open(path)
        generate(self.db, model, **options)

    def nearby(self, node: int, count: int) -> tuple[list[wgsdb.Id], list[str]]:
        """Some nodes around `node`, and the rarest word of each."""
        around = sorted(path.nodes[-1] for path in self.db.nearest(node, k=NEARBY))
        nodes = random.Random(node).sample(around, count)
        texts = [(self.db.node(id).text or "").split() for id in nodes]
        return nodes, [min(words, key=lambda word: len(self.db.find(word))) for words in texts]

    def warm(self, call: str, *arguments: Any) -> tuple[float, float]:
        """The seconds that a call takes, and the cost of its answer."""
        start = time.perf_counter()
        answer = getattr(self.db, call)(*arguments)
        cost = answer if call == "distance" else answer[0].cost
        return time.perf_counter() - start, cost

    def cold(self, call: str, *arguments: Any) -> tuple[float, float, int, int]:
        """The same from the disk; and the pages of data, and of LMDB's, that the system read."""
        self.db.evict()
        seconds, cost = self.warm(call, *arguments)
        cached = self.db.cached_pages()
        return seconds, cost, cached["data"], cached["lmdb"]

    def pages(self, call: str, *arguments: Any) -> int:
        with self.db.measure() as io:
            getattr(self.db, call)(*arguments)
        return io.pages

    def commit(self, source: int, target: int) -> None:
        with self.db.write() as tx:
            tx.add_edge(source, target, 1)

    def in_threads(self, threads: int, pairs: list[list[int]]) -> float:
        """The seconds that some threads take for the pairs' distances, from the disk."""
        self.db.evict()
        with ThreadPoolExecutor(threads) as pool:
            start = time.perf_counter()
            list(pool.map(lambda pair: self.db.distance(*pair), pairs))
            return time.perf_counter() - start

    def one_read(self) -> float:
        """The seconds that the disk takes for one page at a random place."""
        self.db.evict()
        with open(self.db.file, "rb", buffering=0) as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_RANDOM)
            count = os.path.getsize(self.db.file) // PAGE
            pages = random.Random(0).sample(range(count), min(count, 1000))
            start = time.perf_counter()
            for page in pages:
                os.pread(file.fileno(), PAGE, page * PAGE)
            return (time.perf_counter() - start) / len(pages)


if __name__ == "__main__":
    trials = Trials()
    for line in sys.stdin:
        name, *given = json.loads(line)
        sys.stdout.write(json.dumps(getattr(trials, name)(*given)) + "\n")
        sys.stdout.flush()
