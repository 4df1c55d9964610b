"""Stopping a writer at a random moment of a commit, load, index build or vacuum.

The writer works through a script that depends only on the seed, and acknowledges each step.
Afterwards the file must hold the acknowledged steps, and the next one wholly or not at all,
with indexes that agree with it.
"""

from __future__ import annotations

import os
import random
import signal
import sys
import time
from collections import Counter
from contextlib import nullcontext, suppress
from multiprocessing.connection import Connection
from pathlib import Path

import wgsdb
from wgsdb.tools.stress import children, require

Row = tuple[int, int, int]
ROUNDS_PER_FILE = 10
_ACTIONS = ("commit", "load", "index", "vacuum")
# These follow every step. A node's new cost is both a removal and an insertion to the second.
_INDEXES = (("span", "weight"), ("span", "node.cost"), ("hubs", "weight"))


def step_of(seed: int, number: int) -> tuple[str, list[Row]]:
    """What step `number` does, and the edges that it adds."""
    rng = random.Random(f"{seed} {number}")
    action = rng.choices(_ACTIONS, (8, 1, 1, 1))[0]
    count = {"commit": rng.randint(1, 4), "load": rng.choice([2, 150])}.get(action, 0)
    return action, [(rng.randrange(300), rng.randrange(300), number) for _ in range(count)]


def run(folder: Path, rounds: int, seed: int, gently: bool = False) -> dict[str, int]:
    """Returns how often each action was under way. `gently` sends Ctrl-C instead of a kill."""
    rng, stopped = random.Random(seed), Counter[str]()
    for first in range(0, rounds, ROUNDS_PER_FILE):
        path, script = folder / f"killed-{gently}-{first}.wgs", rng.getrandbits(32)
        with wgsdb.open(path) as db:
            for index in _INDEXES:
                db.create_index(*index)
        step, rows = 0, list[Row]()
        for _ in range(min(ROUNDS_PER_FILE, rounds - first)):
            # With a bystander, LMDB's lock file outlives the writer instead of starting afresh.
            with wgsdb.open(path) if rng.random() < 0.5 else nullcontext():
                done = _stop_a_writer(path, script, step, rng.uniform(0, 0.04), gently)
                rows += [row for number in range(step, done) for row in step_of(script, number)[1]]
                action, pending = step_of(script, done)
                rows = _verify(path, rows, pending)
            step = done + 1
            stopped[action] += 1
    return dict(stopped)


def _stop_a_writer(path: Path, seed: int, step: int, delay: float, gently: bool) -> int:
    """Returns the first step that was not acknowledged."""
    context = children()
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_write, args=(path, seed, step, theirs), daemon=True)
    child.start()
    theirs.close()
    with ours:
        ours.recv()
        time.sleep(delay)
        assert child.pid is not None
        # Python drops a Ctrl-C that comes during a finaliser, and people then press it again.
        for _ in range(12):
            os.kill(child.pid, signal.SIGINT if gently else signal.SIGKILL)
            child.join(5)
            if child.exitcode is not None:
                break
        child.kill()
        require(child.exitcode == (0 if gently else -9), f"the writer ended with {child.exitcode}")
        with suppress(EOFError):
            while True:
                step = ours.recv()
    return step


def _write(path: Path, seed: int, step: int, acknowledgements: Connection) -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.unraisablehook = lambda unraisable: None
    db = wgsdb.open(path, wait=1)
    try:
        while True:
            acknowledgements.send(step)
            _perform(db, *step_of(seed, step))
            step += 1
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    db.check()  # The handle must still be good for reading and for writing.
    db.write().commit()


def _perform(db: wgsdb.Database, action: str, rows: list[Row]) -> None:
    if action == "commit":
        with db.write() as tx:
            for source, target, weight in rows:
                tx.add_edge(source, target, weight)
                tx.update_node(source, text=f"step {weight}", kind=f"k{weight % 3}", cost=weight)
    elif action == "load":
        db.load(rows)
    elif action == "index":
        db.create_index("span")
    else:
        try:
            db.vacuum()
        except wgsdb.StorageError as error:
            require("in use by another process" in str(error), str(error))


def _verify(path: Path, rows: list[Row], pending: list[Row]) -> list[Row]:
    """Returns the edges that the file holds."""
    with wgsdb.open(path, wait=0) as db:
        db.write().commit()  # No lock is left, and this clears up after the dead.
        db.check()
        fresh = [index for index in db.info()["indexes"] if not index["stale"]]
        require(len(fresh) == len(_INDEXES), "an index was lost, or went stale")
        found = [(edge.source, edge.target, edge.weight) for edge in db.edges()]
    require(found in (rows, rows + pending), f"{len(rows)} edges were acknowledged: {len(found)}")
    files = sorted(file.name for file in path.parent.glob(path.name + "*"))
    require(files == [path.name, path.name + "-lock"], f"files were left behind: {files}")
    return rows if found == rows else rows + pending
