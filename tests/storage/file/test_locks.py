"""LMDB's lock file: killed processes, a copy of the folder, and two processes with one id."""

import fcntl
import multiprocessing
import os
import shutil
import signal
import struct
import sys
from _multiprocessing import SemLock, sem_unlink
from contextlib import suppress

import pytest

import wgsdb
from support.processes import in_child
from wgsdb.storage.file.lock_file import MAX_READERS, LockFile

ROWS = "a,b,4 b,c,4"


def killed_after(work):
    if not (child := os.fork()):
        try:
            kept = work()  # noqa: F841
            os.kill(os.getpid(), signal.SIGKILL)
        finally:
            os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL


@pytest.mark.parametrize("asker", ["an open handle", "a new process"])
def test_killed_readers_do_not_keep_their_slots(make_db, asker):
    def take_every_slot():
        held = []
        with suppress(wgsdb.StorageError):
            while True:
                held.append(db.edges())
        assert len(held) >= MAX_READERS - 1
        return held

    db = make_db(ROWS)
    held = db.edges()  # It has the slot that this process keeps between queries.
    killed_after(take_every_slot)
    if asker == "a new process":
        assert in_child(lambda: wgsdb.open(db.file).distance("a", "c")) == 8
    assert db.distance("a", "c") == 8
    assert len(list(held)) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has locks of one descriptor")
def test_copying_the_folder_keeps_this_process_its_locks(make_db, tmp_path_factory):
    def write():
        with wgsdb.open(db.file) as other:
            for weight in range(1, 6):
                with other.write() as tx:
                    tx.update_edge(4000, weight=weight)
            with pytest.raises(wgsdb.StorageError, match="another process"):
                other.vacuum()

    db = make_db([(i, i + 1, 100) for i in range(5000)])
    list(db.edges())
    edges = db.edges()
    next(edges)
    shutil.copytree(os.path.dirname(db.file), tmp_path_factory.mktemp("copy"), dirs_exist_ok=True)
    in_child(write)
    assert {edge.weight for edge in edges} == {100}
    assert db.edge(4000).weight == 5


def test_a_process_whose_id_is_taken_reads_and_says_why_it_cannot_write(make_db):
    def ask():
        ours.send(os.getpid())
        ours.recv()
        second = wgsdb.open(db.file)
        with pytest.raises(wgsdb.StorageError, match=f"another process with the id {os.getpid()}"):
            second.write()
        return second.distance("a", "c")

    def take_its_id():
        with open(db.file + "-lock", "r+b") as file:
            fcntl.lockf(file, fcntl.LOCK_EX, 1, theirs.recv())
            theirs.send(None)
            theirs.recv()

    db, context = make_db(ROWS), multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    namesake = context.Process(target=take_its_id, daemon=True)
    namesake.start()
    assert in_child(ask) == 8
    ours.send(None)
    namesake.join()


@pytest.mark.parametrize("commits", [False, True])
def test_a_writer_that_is_killed_inside_lmdb_blocks_nobody(make_db, commits):
    def die_in_a_commit():
        tx = db.write()
        if commits:
            tx.add_edge("a", "c", 2)
            tx.commit()
            tx = db.write()
        return tx, db._store.environment.begin(write=True)

    def write():
        with db.write() as tx:
            tx.add_edge("c", "d", 1)
        return db.distance("a", "d")

    db = make_db(ROWS)
    killed_after(die_in_a_commit)
    assert in_child(write) == (3 if commits else 9)


@pytest.mark.parametrize("value", [0, 1])
def test_the_writers_semaphore_is_freed_and_its_last_commit_shown(tmp_path, value):
    name, header = f"/MDBw{os.getpid()}", struct.Struct("=40xQ16x32s")
    (tmp_path / "lock").write_bytes(header.pack(6, name.encode()))
    semaphore, file = SemLock(1, value, 1, name, False), LockFile(str(tmp_path / "lock"))
    try:
        file.release_dead_writer(7)
    finally:
        file.close()
        sem_unlink(name)
    assert [semaphore.acquire(False), semaphore.acquire(False)] == [True, False]
    assert header.unpack((tmp_path / "lock").read_bytes())[0] == 7
