"""What only large graphs meet, on small ones with every budget cut down."""

import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pytest

from support.graphs import grid_rows, random_model
from wgsdb.query.reach import sorted_edges
from wgsdb.query.reach.span import sweep
from wgsdb.storage.bulk.arrow import intern
from wgsdb.storage.containers import buckets, scratch
from wgsdb.storage.graph import interner

KEYS = {
    "dense": lambda rng, n: rng.randrange(3000),
    "ascending": lambda rng, n: n // 2 + rng.randrange(40),
    "sparse": lambda rng, n: rng.randrange(-1500, 1500) * 2**50,
    "outliers": lambda rng, n: rng.choice([rng.randrange(2000)] * 9 + [rng.randrange(2**20), -n]),
    "text": lambda rng, n: "n" * rng.choice([1, 20]) + str(rng.randrange(1500)),
    "mixed": lambda rng, n: rng.choice([int, "0{}".format])(rng.randrange(1500)),
}


def cut_budgets(monkeypatch):
    for module, name, value in [
        (scratch, "ARRAY_BUDGET", 0),
        (scratch, "CHUNK_BUDGET", 0),
        (scratch, "UNWRITTEN_BYTES", 1000),
        (buckets, "BLOCK_BYTES", 200),
        (interner, "MOST_RECENT_SLOTS", 256),
        (sweep, "LEAST_BUCKET_BITS", 0),
        (sorted_edges, "RUN", 300),
        (sorted_edges, "BLOCK", 50),
    ]:
        monkeypatch.setattr(module, name, value)


@pytest.mark.parametrize("kind", KEYS)
def test_keys_are_numbered_as_they_first_come(monkeypatch, kind):
    cut_budgets(monkeypatch)
    rng, keys, numbers = random.Random(kind), interner.Interner(), {}
    for start in range(0, 8000, 500):
        batch = [KEYS[kind](rng, n) for n in range(start, start + 500)]
        array = pa.array(map(str, batch) if kind == "mixed" else batch)
        assert intern(keys, array).tolist() == [numbers.setdefault(k, len(numbers)) for k in batch]
        for key in (KEYS[kind](rng, start + 500) for _ in range(50)):
            assert keys.find(key) == numbers.get(key, -1)
        if rng.random() < 0.2:
            keys.drop_tables()
    assert [keys.key(number) for number in range(len(keys))] == list(numbers)


@pytest.mark.parametrize("order", ["input", "random"])
@pytest.mark.parametrize("kind", KEYS)
def test_every_id_is_found_after_two_loads(make_db, monkeypatch, kind, order):
    cut_budgets(monkeypatch)
    rng = random.Random(kind)
    ends = [str(KEYS[kind](rng, n)) for n in range(6000)]
    rows = list(zip(ends[::2], ends[1::2], strict=True))
    db = make_db(rows[:1500], order=order)
    db.load(rows[1500:])
    assert [(str(edge.source), str(edge.target)) for edge in db.edges()] == rows
    assert db.info()["nodes"] == len(set(ends))
    assert all(str(db.node(id).id) == id for id in ends)


def test_a_table_of_ids_is_stored_from_many_buckets(make_db):
    ids = np.random.default_rng(0).permutation(200_000) * 1001
    db = make_db(pa.table({"source": ids[::2], "target": ids[1::2]}))
    assert db.reachable_many(ids[::2], ids[1::2]).all()


@pytest.mark.parametrize("seed", range(5))
def test_the_span_index_is_the_same_from_many_buckets(make_db, monkeypatch, seed):
    def pages(on):
        db = random_model(seed, 700, 2500).load(make_db) if seed else make_db(grid_rows(70))
        db.create_index("span", on)
        with db._store.read() as reader:
            arrays = [reader.array(n) for n in sorted(reader.catalog.arrays) if "span/" in n]
            return [bytes(array.read(0, array.size)) for array in arrays]

    on = "node.cost" if seed % 2 else "weight"
    whole = pages(on)
    cut_budgets(monkeypatch)
    assert len(whole) >= 2
    assert pages(on) == whole


@pytest.mark.parametrize("sparse", [1, 1001])
def test_threads_may_look_keys_up_at_once(sparse):
    ids = np.arange(200_000) * np.tile([1, sparse], 100_000)
    keys, start = interner.Interner(), threading.Barrier(4)
    last = intern(keys, pa.array(ids))[-2]

    def find(_):
        start.wait()
        return keys.find(int(ids[-2]))

    with ThreadPoolExecutor(4) as pool:
        for _ in range(30):
            keys.drop_tables()
            assert list(pool.map(find, range(4))) == [last] * 4


LATE = """
import sys, threading, wgsdb
def work():
    threading.main_thread().join()
    from wgsdb.query.reach import sorted_edges
    sorted_edges.RUN = 100
    with db.write() as tx:
        for node in range(1500):
            tx.add_edge(node, node + 1)
    db.create_index("span")
    print(db.reachable(0, 1500, method="span"))
db = wgsdb.open(sys.argv[1])
"""


@pytest.mark.parametrize("first", ["", "from concurrent.futures import ThreadPoolExecutor"])
def test_a_thread_works_on_after_the_main_one_has_ended(tmp_path, first):
    code = f"{first}\n{LATE}threading.Thread(target=work).start()"
    command = [sys.executable, "-c", code, tmp_path / "graph.wgs"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    assert (done.stdout, done.stderr) == ("True\n", "")
