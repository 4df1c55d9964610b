"""Other systems, as far as they can be emulated: limits, page sizes, and Windows' rules."""

import mmap
import os
import resource
import sys
from contextlib import ExitStack, suppress

import lmdb
import pytest

import wgsdb
from support.graphs import grid_rows
from support.processes import in_child
from wgsdb.storage.file import environment, lmdb_verify, lock, mapping

linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks in /proc")


def page_size(db):
    return db._store.environment.stat()["psize"]


@linux
@pytest.mark.parametrize("room", [1.01, 1.5, 2.01, 4.1])
def test_most_of_a_limited_address_space_is_left_to_the_program(tmp_path, room):
    def work():
        with open("/proc/self/statm") as status:
            used = int(status.read().split()[0]) * mmap.PAGESIZE
        resource.setrlimit(resource.RLIMIT_AS, (used + int(room * 2**30), -1))
        db = wgsdb.open(tmp_path / "limited.wgs")
        mmap.mmap(-1, int(0.6 * room * 2**30), prot=mmap.PROT_READ).close()
        with db.write() as tx:
            tx.add_edge("a", "b", 3)
        db.vacuum()
        return db.distance("a", "b")

    assert in_child(work) == 3


def test_maps_shrink_so_that_many_databases_fit(tmp_path, monkeypatch):
    most = sum(environment._map_size(8192, others) for others in range(5000))
    assert most < 2**47
    monkeypatch.setattr(environment, "MAPS_PER_HALVING", 1)
    with ExitStack() as stack:
        opened = [stack.enter_context(wgsdb.open(tmp_path / f"{i}.wgs")) for i in range(12)]
        assert opened[-1]._store.environment.info()["map_size"] == 2**30


@pytest.mark.parametrize("size", [8192, 16384])
def test_a_file_with_larger_pages_works_and_vacuum_converts_it(make_db, monkeypatch, size):
    rows = grid_rows(100)
    expected = dict(make_db(rows).distances(0))
    with monkeypatch.context() as patch:
        patch.setattr(environment, "NEW_PAGE_BYTES", size)
        with make_db(rows) as made:
            assert page_size(made) == size

    def write():
        with wgsdb.open(made.file) as other:
            for node in range(6):
                with other.write() as tx:
                    tx.add_edge(node, f"new {node}", 1000)

    monkeypatch.setattr(lmdb_verify, "QUICK_LEAF_BYTES", 0)
    with wgsdb.open(made.file) as db:
        in_child(write)
        with monkeypatch.context() as patch:  # Reused leaves are no reason to walk the file again.
            patch.setattr(mapping, "verify_file", None)
            assert {
                node: db.distances(0)[node] for node in (0, 99, 9999)
            }.items() <= expected.items()
        db.create_index("span")
        db.drop_index("span")
        db.check()
        db.vacuum()
        assert page_size(db) == 4096
        assert expected.items() <= dict(db.distances(0)).items()


def test_a_file_as_long_as_its_map_does_not_grow_at_each_open(tmp_path, monkeypatch):
    open_lmdb, path = lmdb.open, tmp_path / "windows.wgs"
    monkeypatch.setattr(environment, "MAP_BYTES", 1 << 26)
    monkeypatch.setattr(lmdb, "open", lambda *a, **options: open_lmdb(*a, writemap=True, **options))
    for count in range(4):
        with wgsdb.open(path) as db, db.write() as tx:
            assert tx.add_edge("a", "b") == count
        assert path.stat().st_size == 1 << 26


@linux
def test_no_file_is_renamed_or_removed_while_it_is_open(make_db, tmp_path, monkeypatch):
    def unless_open(change):
        def checked(*paths):
            for descriptor in os.listdir("/proc/self/fd"):
                with suppress(FileNotFoundError):
                    if os.readlink(f"/proc/self/fd/{descriptor}") in paths:
                        raise PermissionError(13, "it is being used by another process")
            change(*paths)

        return checked

    monkeypatch.setattr(lock, "LOCKS_BESIDE", True)
    monkeypatch.setattr(os, "replace", unless_open(os.replace))
    monkeypatch.setattr(os, "unlink", unless_open(os.unlink))
    db = make_db("a,b,4 b,c,4")
    with db.write(), pytest.raises(wgsdb.Locked):
        db.write()
    db.vacuum()
    for overwrite in (False, True):
        db.backup(tmp_path / "copy.wgs", overwrite=overwrite)
    assert sorted(os.listdir(tmp_path)) == ["copy.wgs", "graph0.wgs", "graph0.wgs-lock"]
    with wgsdb.open(tmp_path / "copy.wgs") as copy:
        assert copy.distance("a", "c") == db.distance("a", "c") == 8
