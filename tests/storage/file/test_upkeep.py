import os
import sys

import pytest

import wgsdb
from support.graphs import grid_rows
from support.processes import in_child
from wgsdb.tools.generate import generate


def everything(db):
    return list(db.nodes()), list(db.edges()), db.info()["columns"]


def test_vacuum_gives_space_back_and_changes_nothing_else(make_db):
    db = make_db(grid_rows(30))
    other = wgsdb.open(db.file, readonly=True)
    with db.write() as tx:
        for node in range(900):
            tx.update_node(node, note=f"{node} " * 100, text=f"word{node}", kind=node % 3)
    with db.write() as tx:
        for node in range(100, 900):
            tx.remove_node(node)
        tx.add_edge(0, 99, 1)
    db.create_index("hubs")
    os.chmod(db.file, 0o640)
    before, sizes = everything(db), db.vacuum()
    assert sizes["bytes"] == db.info()["bytes"] < sizes["bytes_before"] / 3
    assert everything(db) == everything(other) == before
    assert other.distance(0, 99, method="hubs") == 1
    assert os.stat(db.file).st_mode & 0o777 == 0o640
    with db.write() as tx:
        assert tx.add_edge(1, 2) == 1741
    assert other.edge(1741).source == 1


def test_vacuum_refuses_beside_a_lazy_result(make_db, monkeypatch):
    monkeypatch.setattr("wgsdb.storage.file.store.DRAIN_SECONDS", 0.01)
    db = make_db("a,b,4 b,c,4")
    edges = db.edges()
    with pytest.raises(wgsdb.StorageError, match="lazy result"):
        db.vacuum()
    assert len(list(edges)) == 2
    db.vacuum()


def test_vacuum_refuses_while_another_process_has_the_file(make_db):
    db = make_db("a,b,4 b,c,4")
    with pytest.raises(wgsdb.StorageError, match="another process"):
        in_child(db.vacuum)
    db.close()
    in_child(lambda: wgsdb.open(db.file).vacuum())
    assert wgsdb.open(db.file).distance("a", "c") == 8


def test_backup_copies_the_last_commit_beside_an_open_transaction(make_db, tmp_path):
    db = make_db("a,b,4 b,c,4")
    with db.write() as tx:
        tx.add_edge("a", "c", 1)
        wgsdb.open(db.file, readonly=True).backup(tmp_path / "copy.wgs")
    with wgsdb.open(tmp_path / "copy.wgs") as copy:
        copy.check()
        assert (copy.distance("a", "c"), db.distance("a", "c")) == (8, 1)


def test_backup_replaces_a_file_only_when_told_and_safe(make_db, tmp_path):
    db, other = make_db("a,b,4"), make_db("x,y,1")
    for path, overwrite, words in [
        (other.file, False, "exists"),
        (other.file, True, "in use"),
        (db.file, True, "itself"),
        (tmp_path, True, "not a regular file"),
        (tmp_path / "no" / "such", True, "No such"),
    ]:
        with pytest.raises(wgsdb.StorageError, match=words):
            db.backup(path, overwrite=overwrite)
    other.close()
    db.backup(other.file, overwrite=True)
    assert everything(wgsdb.open(other.file)) == everything(db)


def test_an_empty_database_can_be_checked_vacuumed_and_copied(make_db, tmp_path):
    db = make_db()
    db.check()
    db.vacuum()
    db.backup(tmp_path / "copy.wgs")
    assert everything(wgsdb.open(tmp_path / "copy.wgs")) == everything(db)


@pytest.mark.parametrize(
    ("change", "stale"),
    [
        (lambda tx: tx.add_edge("a", "c", 1), False),
        (lambda tx: tx.update_edge(0, weight=1), False),
        (lambda tx: tx.update_edge(0, weight=9), True),
        (lambda tx: tx.remove_edge(0), True),
        (lambda tx: tx.remove_node("c"), True),
        (lambda tx: tx.update_edge(0, weight=4, toll=2, kind="road"), False),
        (lambda tx: tx.add_node("a", text="words", kind="town", cost=3), False),
    ],
)
def test_an_index_goes_stale_only_if_the_change_can_affect_it(make_db, change, stale):
    db = make_db("a,b,4 b,c,4")
    built = db.create_index("hubs", max_distance=50)
    with db.write() as tx:
        change(tx)
    assert db.info()["indexes"][0]["stale"] == stale
    with db.measure() as io:
        distance = db.distance("a", "b")
    assert ("hubs" in io.methods) != stale
    db.vacuum()
    assert len(db.refresh_indexes()) == stale
    assert db.info()["indexes"][0]["options"] == built["options"]
    assert db.distance("a", "b", method="hubs") == distance


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can empty its cache of a file")
def test_after_evict_a_query_reads_its_pages_from_disk(make_db):
    db = make_db(grid_rows(100))
    with db.measure() as io:
        db.distances(0)
        db.evict()
        db.distances(0)
    if not io.disk_bytes and "tmpfs" in os.popen(f"stat -f -c %T {db.file}").read():
        pytest.skip("the temporary folder is memory")
    db.evict()
    with db.measure() as local:
        db.distance(0, 1)
    assert io.disk_bytes >= 4096 * io.pages
    assert 4096 * local.pages <= local.disk_bytes <= 4096 * (local.pages + 8)
    cached = db.cached_pages()
    assert local.pages <= cached["data"] <= local.pages + 2  # The catalog is not counted.
    assert 4096 * sum(cached.values()) == local.disk_bytes


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can empty its cache of a file")
def test_a_long_search_reads_little_ahead_that_it_does_not_use(make_db):
    db = make_db()
    generate(db, "random", nodes=200_000, edges=800_000)
    db.evict()
    with db.measure() as io:
        db.nearest(0, k=3000)
    if not io.disk_bytes:
        pytest.skip("the temporary folder is memory")
    assert 2000 < io.pages <= db.cached_pages()["data"] <= 1.15 * io.pages
