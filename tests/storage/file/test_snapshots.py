"""What is known of pages passes from commit to commit, and is never stale."""

import random
import sys

import pytest

import wgsdb
from support.graphs import grid_rows
from support.processes import in_child
from wgsdb.storage.file import lmdb_verify
from wgsdb.storage.file.checksums import PAGE_BYTES


def stamps(reader):
    """The first bytes of every page."""
    return {
        name: [reader.array(name).read(start, 4) for start in range(0, size, PAGE_BYTES)]
        for name, (_, size) in reader.catalog.arrays.items()
    }


@pytest.mark.parametrize("seed", range(4))
def test_every_snapshot_equals_a_model(make_db, monkeypatch, seed):
    def commit(steps):
        with db._write() as writer:
            for name, page, stamp in steps:
                if page is None:
                    writer.drop(name)
                else:
                    writer.write(name, page * PAGE_BYTES, stamp.ljust(PAGE_BYTES))

    def draw():
        name = rng.choice("abc")
        if rng.random() < 0.04:
            model.pop(name, None)
            return [(name, None, None)]
        pages = model.setdefault(name, [])
        first = rng.choice([len(pages), rng.randint(0, len(pages))])
        new = [rng.randbytes(4) for _ in range(rng.choice([1, 1, 3, 170]))]
        pages[first : first + len(new)] = new
        return [(name, first + i, stamp) for i, stamp in enumerate(new)]

    monkeypatch.setattr(lmdb_verify, "QUICK_LEAF_BYTES", 0)
    db, rng, model, held = make_db(), random.Random(seed), {}, []
    for turn in range(40):
        if rng.random() < 0.2:  # Several commits that this process does not see one by one.
            changes = [draw() for _ in range(rng.choice([1, 2, 5]))]
            in_child(lambda changes=changes: [commit(steps) for steps in changes])
        else:
            commit(draw() + draw())
        if turn == 20 and not held:  # Opening puts leaves off, and later commits reuse them.
            db.close()
            db = wgsdb.open(db.file)
        elif rng.random() < 0.8:
            with db._read() as reader:
                assert stamps(reader) == model
                if turn < 15 and rng.random() < 0.2:
                    reader.hold()
                    held.append((reader, {name: list(pages) for name, pages in model.items()}))
        if held and (turn == 19 or rng.random() < 0.3):
            for reader, expected in held:
                assert stamps(reader) == expected
                reader.close()
            held.clear()
    with db:
        db.check()


@pytest.mark.parametrize("commits", [1, 4])
def test_a_page_that_commits_left_alone_is_not_verified_again(make_db, commits):
    def write():
        for weight in range(commits):
            with db.write() as tx:
                tx.update_edge(0, weight=weight)

    with make_db([("a", "a name of some length", 4)]) as db:
        assert db.edge(0).target == "a name of some length"
        with open(db.file, "r+b") as file:
            file.seek(file.read().index(b"some length"))
            file.write(b"S")
        in_child(write)
        assert db.edge(0).target == "a name of Some length"
        with pytest.raises(wgsdb.CorruptError, match="checksum"):
            db.check()


def test_a_page_that_a_commit_wrote_is_verified(make_db):
    with make_db([("a", "a name of some length", 4)]) as db:
        assert db.edge(0).target == "a name of some length"
        with db.write() as tx:
            tx.add_node("another long name")
        with open(db.file, "r+b") as file:
            file.seek(file.read().index(b"another long"))
            file.write(b"A")
        with pytest.raises(wgsdb.CorruptError, match="checksum"):
            db.edge(0).target  # noqa: B018


def test_a_miss_runs_no_python(make_db):
    def calls():
        events = []
        with db._read() as reader:
            arrays = [reader.array(name) for name in reader.catalog.arrays]
            sys.setprofile(lambda frame, event, _: events.append(event))
            for array in arrays:
                array.read(0, array.size)
            sys.setprofile(None)
        return events.count("call")

    db = make_db(grid_rows(40))
    db._store.forget_pages()
    assert calls() == 0


def test_a_preview_sees_all_the_work_so_far_and_writes_nothing(make_db):
    db = make_db()
    with db._write() as writer:
        writer.append("old", b"o" * 3 * PAGE_BYTES)
    commit = db._store.environment.info()["last_txnid"]
    with db._write() as writer:
        writer.write("old", PAGE_BYTES, b"new!")
        writer.append("new", b"n" * (PAGE_BYTES + 4))
        with writer.preview() as reader:
            writer.page("old", 0)[:4] = b"late"
            assert stamps(reader) == {"old": [b"oooo", b"new!", b"oooo"], "new": [b"nnnn"] * 2}
        assert db._store.environment.info()["last_txnid"] == commit
        with db._read() as reader:
            assert stamps(reader) == {"old": [b"oooo"] * 3}
    with db._read() as reader:
        assert stamps(reader)["old"] == [b"late", b"new!", b"oooo"]
