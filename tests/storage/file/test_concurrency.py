import multiprocessing
import operator
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

import wgsdb
from support.graphs import grid_rows
from support.processes import in_child

ROWS = "a,b,4 b,c,4"
A_TO_C = operator.methodcaller("distance", "a", "c")


def test_another_process_reads_beside_an_open_transaction(make_db):
    db = make_db(ROWS)
    with db.write() as tx:
        tx.add_edge("a", "c", 1)
        assert in_child(lambda: A_TO_C(wgsdb.open(db.file, readonly=True))) == 8
    assert in_child(lambda: A_TO_C(wgsdb.open(db.file, readonly=True))) == 1


def test_a_copy_in_a_read_only_folder_answers(make_db):
    def ask():
        if os.getuid() == 0:  # Whom permissions do not bind.
            os.setuid(65534)
        db = wgsdb.open(path)
        with pytest.raises(wgsdb.StorageError, match="read-only"):
            db.write()
        return A_TO_C(db), os.listdir(folder)

    db = make_db(ROWS)
    db.write().rollback()  # Imports what the child may not be allowed to.
    with tempfile.TemporaryDirectory() as folder:
        path = shutil.copy(db.file, folder + "/copy.wgs")
        os.chmod(folder, 0o555)
        assert in_child(ask) == (8, ["copy.wgs"])


def test_a_reader_without_a_lock_notices_a_writer(make_db, monkeypatch):
    def write_often():
        monkeypatch.undo()
        for weight in range(3):
            with wgsdb.open(made.file) as writing, writing.write() as tx:
                tx.update_edge(0, weight=weight)

    made = make_db(ROWS)
    made.close()
    monkeypatch.setattr("wgsdb.storage.file.environment.prepare_lock_file", lambda lock: False)
    with wgsdb.open(made.file, readonly=True) as db:
        edges = db.edges()
        in_child(write_often)
        with pytest.raises(wgsdb.StorageError, match="changed during the query"):
            next(edges)
        assert A_TO_C(db) == 6


def test_readers_follow_a_file_that_another_process_makes_grow(make_db):
    db = make_db()
    in_child(lambda: db.load([("x", "y", 1)]))
    edges = db.edges()
    rows = ((f"n{i}", f"n{i + 1}", 1 + i % 7) for i in range(200_000))
    in_child(lambda: db.load(rows))
    assert [edge.source for edge in edges] == ["x"]
    assert (db.info()["nodes"], db.info()["edges"]) == (200_003, 200_001)
    assert db.distance("n0", "n200000") == 799994


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_pool_workers_use_the_handle(make_db, start):
    db = make_db(ROWS)
    with multiprocessing.get_context(start).Pool(2) as pool:
        assert pool.map(A_TO_C, [db] * 4) == [8] * 4
    assert in_child(lambda: A_TO_C(db)) == A_TO_C(db) == 8


def test_a_child_that_exits_normally_leaves_the_parent_whole(make_db):
    script = """if True:
        import os, sys, wgsdb
        db = wgsdb.open(sys.argv[1], wait=0)
        edges, tx = db.edges(), db.write()
        tx.add_edge("a", "c", 1)
        readers = db._store.environment.readers()
        for use in (False, True):
            if not os.fork():
                sys.exit(use and db.distance("a", "c") != 8)
            assert os.wait()[1] == 0
        assert db._store.environment.readers().splitlines()[:3] == readers.splitlines()[:3]
        if not os.fork():
            db.write()
        assert os.wait()[1] != 0
        tx.commit()
        print(len(list(edges)), db.distance("a", "c"))
    """
    done = subprocess.run([sys.executable, "-c", script, make_db(ROWS).file], capture_output=True)
    assert done.stdout.split() == [b"2", b"1"], done.stderr
    assert b"locked by another writer" in done.stderr


def test_a_child_cannot_use_the_parents_result_or_transaction(make_db):
    db = make_db(ROWS)
    edges = db.edges()
    with db.write() as tx:
        for use in (lambda: A_TO_C(db) and next(edges), lambda: tx.add_node("z"), tx.commit):
            with pytest.raises(wgsdb.StorageError, match="parent process"):
                in_child(use)
    assert len(list(edges)) == 2


def test_forking_while_threads_read_and_write(make_db):
    db, stop = make_db(ROWS), threading.Event()

    def churn(writes):
        while not stop.is_set():
            A_TO_C(db)
            if writes:
                with db.write() as tx:
                    tx.add_edge("x", "y")

    with ThreadPoolExecutor() as pool:
        churning = pool.map(churn, [False, True])
        try:
            assert [in_child(lambda: A_TO_C(db)) for _ in range(12)] == [8] * 12
        finally:
            stop.set()
        list(churning)


def test_each_of_200_threads_sees_one_snapshot(make_db):
    db, together = make_db(ROWS), threading.Barrier(201)

    def read(_):
        edges = db.edges()
        together.wait(60)
        return [sum(e.weight for e in edges), *(A_TO_C(db) for _ in range(5))]

    with ThreadPoolExecutor(200) as pool:
        totals = pool.map(read, range(200))
        together.wait(60)
        for weight in range(9):
            with db.write() as tx:
                tx.update_edge(0, weight=weight)
                tx.update_edge(1, weight=8 - weight)
        assert list(totals) == [[8] * 6] * 200


def test_threads_open_close_query_write_and_vacuum_at_once(make_db):
    made = make_db(ROWS)
    made.close()

    def work(number):
        for _ in range(10):
            with wgsdb.open(made.file, wait=60) as db:
                assert A_TO_C(db) == 8
                if number % 2:
                    with db.write() as tx:
                        tx.add_edge("x", "y")
                elif number == 0:
                    with suppress(wgsdb.StorageError):
                        db.vacuum()

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(work, range(6)))
    with wgsdb.open(made.file) as db:
        db.check()
        assert db.info()["edges"] == 32


def test_closing_a_handle_under_a_query_is_safe(make_db):
    made = make_db(grid_rows(30))
    made.close()

    def read(db):
        with pytest.raises(wgsdb.StorageError, match="closed"):
            while len(db.distances(0)) == 900:
                started.set()

    with ThreadPoolExecutor(2) as pool:
        for _ in range(10):
            db, started = wgsdb.open(made.file), threading.Event()
            reading = pool.map(read, [db, db])
            started.wait(60)
            db.close()
            list(reading)


def test_a_lazy_result_outlives_its_handle_and_an_abandoned_one_pins_nothing(make_db):
    db = make_db(ROWS)
    kept, dropped, store = db.edges(), db.nodes(), db._store
    db.close()
    for use in (db.info, db.write, db.check, db.vacuum, db.evict, lambda: db.backup("x")):
        with pytest.raises(wgsdb.StorageError, match="closed"):
            use()
    assert len(list(kept)) == 2
    del dropped
    assert store._mapping is None


def test_a_second_writer_waits_and_then_says_why(make_db):
    db = make_db(ROWS)
    hasty = wgsdb.open(db.file, wait=0.05)
    with ThreadPoolExecutor() as pool:
        with db.write() as tx:
            tx.add_edge("a", "c", 2)
            with pytest.raises(wgsdb.Locked, match="own transaction"):
                db.create_index("hubs")
            patient = pool.submit(db.load, [("a", "c", 1)])
            with pytest.raises(wgsdb.Locked, match="another writer"):
                pool.submit(hasty.write).result()
        patient.result()
    assert [edge.weight for edge in hasty.edges()] == [4, 4, 2, 1]
