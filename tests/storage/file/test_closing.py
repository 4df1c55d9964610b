"""Closing at a bad moment: from a signal handler, another thread, or the interpreter's exit."""

import itertools
import signal
import subprocess
import sys
import threading
from contextlib import suppress

import pytest

import wgsdb
from support.graphs import grid_rows
from support.processes import in_child


def add_edges(db):
    with db.write() as tx:
        tx.add_edge("a", "z", 1, note="far")
        tx.add_edge("z", "c", 1)


JOBS = {
    "transaction": add_edges,
    "load": lambda db: db.load([("a", "z", 1), ("z", "c", 1)]),
    "vacuum": lambda db: db.vacuum(),
    "lazy": lambda db: [path.nodes for path in db.paths("a", "c", k=None)] and list(db.edges()),
}


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_closing_between_calls_is_safe(make_db, tmp_path, job):
    def close_at(moment):
        db, left = wgsdb.open(made.file, wait=0), iter(range(moment))

        def handler(frame, event, argument):
            if next(left, None) is None:
                sys.setprofile(None)
                db.close()

        before = db.info()["edges"]
        sys.setprofile(handler)
        try:
            with suppress(wgsdb.StorageError):
                job(db)
        finally:
            sys.setprofile(None)
        was_closed = db.closed
        db.close()
        with wgsdb.open(made.file, wait=0) as again:
            assert again.info()["edges"] - before in (0, 2)
            again.write().rollback()
        return was_closed

    def try_each():
        close_at(10**9)  # So that imports are done.
        moments = (n + n * n // 4 for n in itertools.count())
        return len(list(itertools.takewhile(close_at, moments)))

    with make_db("a,b,4 b,c,4") as made:
        pass
    assert in_child(try_each) > 10
    with wgsdb.open(made.file) as db:
        db.check()


@pytest.mark.parametrize("end", ["commit", "rollback"])
def test_a_transaction_that_is_ended_in_mid_change_stores_nothing(make_db, end):
    class Interrupting(str):
        def __hash__(self):
            getattr(tx, end)()
            return super().__hash__()

    db = make_db("a,b,4")
    with pytest.raises(wgsdb.StorageError), db.write() as tx:
        attrs = {"note": 1}
        tx._apply(lambda: (tx._editor.add_edge("a", "c", attrs), hash(Interrupting())))
    assert db.info()["edges"] == 1
    db.write().commit()


def test_a_signal_handler_closes_a_lazy_result_in_mid_search(make_db):
    def search():
        db = wgsdb.open(made.file)
        paths = db.paths(0, 899, k=None)
        signal.signal(signal.SIGALRM, lambda *_: (paths.close(), db.close()))
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        return [path.cost for path in paths[:]], db._store._mapping is None

    with make_db(grid_rows(30)) as made:
        best = made.distance(0, 899)
    costs, is_unmapped = in_child(search)
    assert costs[0] == best and costs == sorted(costs) and is_unmapped


def test_a_closed_reader_gives_out_no_address(make_db):
    with make_db("a,b,4") as db, db._read() as reader:
        array = reader.array("ids/cells")
        assert array.read(0, 1)
    for use in (lambda: array.read(0, 1), lambda: reader.array("edges/ends")):
        with pytest.raises(wgsdb.StorageError, match="closed"):
            use()


def test_another_thread_cannot_close_a_lazy_reader_in_mid_step(make_db):
    with make_db("a,b,4") as db, db._read() as reader:
        reader.hold()
    reader.resume()
    closer = threading.Thread(target=reader.close)
    closer.start()
    closer.join()
    assert reader.array("ids/cells").read(0, 1)
    reader.pause()
    assert db._store._mapping is None
    with pytest.raises(wgsdb.StorageError, match="closed"):
        reader.resume()


def test_the_program_ends_beside_busy_daemon_threads(make_db):
    script = """if True:
        import sys, threading, wgsdb
        db, busy = wgsdb.open(sys.argv[1]), threading.Semaphore(0)
        def search():
            paths = db.paths(0, 3599, k=None)
            paths[0], busy.release(), len(paths)
        def scan():
            for edge in db.edges():
                busy.release()
                threading.Event().wait(0.001)
        def change():
            tx = db.write()
            tx.add_edge(0, 1), busy.release()
            while True:
                tx.update_edge(0, weight=2)
        for work in (search, change, scan):
            threading.Thread(target=work, daemon=True).start()
            busy.acquire()
    """
    db = make_db(grid_rows(60))
    for _ in range(2):
        done = subprocess.run([sys.executable, "-c", script, db.file], capture_output=True)
        assert (done.returncode, done.stderr) == (0, b"")
    assert db.info()["edges"] == len(grid_rows(60))
