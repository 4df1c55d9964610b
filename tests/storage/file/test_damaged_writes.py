"""Damage, then a write: it is refused whole, or it succeeds and spreads nothing."""

import random
from pathlib import Path

import pytest

import wgsdb
from support.processes import in_child
from wgsdb.storage.file import lmdb_verify
from wgsdb.storage.file.checksums import PAGE_BYTES
from wgsdb.storage.file.writer import Writer

PAGES = 600
LEAF, OVERFLOW = 2, 4
CHANGES = {
    "overwrite": lambda writer: writer.write("changed", 0, b"y" * PAGES * PAGE_BYTES),
    "drop": lambda writer: writer.drop("changed"),
}


@pytest.fixture
def file(make_db, monkeypatch):
    """A compact file whose leaves are put off at `open`, as in a large one."""
    monkeypatch.setattr(lmdb_verify, "QUICK_LEAF_BYTES", 0)
    with make_db() as db:
        with db._write() as writer:
            writer.append("before", b"b" * 200 * PAGE_BYTES)
            writer.append("changed", b"x" * PAGES * PAGE_BYTES)
            writer.append("after", b"a" * 200 * PAGE_BYTES)
        db.vacuum()
    return Path(db.file)


def pages_of(data, kind):
    return [start for start in range(0, len(data), 4096) if data[start + 10] == kind]


def is_refused(file, data, bit, change):
    """Flip a bit and write. If that is refused, the file must be as it was."""
    data = bytearray(data)
    data[bit // 8] ^= 1 << bit % 8
    file.write_bytes(data)
    try:
        with wgsdb.open(file) as db, db._write() as writer:
            change(writer)
    except wgsdb.CorruptError:
        assert file.read_bytes() == data
        return True
    return False


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_damaged_header_of_a_page_that_would_be_freed_stops_the_write(file, change):
    data = file.read_bytes()
    start = [start for start in pages_of(data, OVERFLOW) if data[start + 16] == ord("x")][300]
    bits = [8 * (start + offset) + bit for offset in (0, 10, 12) for bit in (0, 1, 4)]
    assert in_child(lambda: all(is_refused(file, data, bit, change) for bit in bits))


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_damaged_leaf_that_was_put_off_stops_the_write(file, change):
    def count_refusals():
        refusals = 0
        for _ in range(25):
            start = rng.choice(pages_of(data, LEAF)[2:-2])
            offset = rng.choice([rng.randrange(10, 100), rng.randrange(2500, 4096)])
            if is_refused(file, data, 8 * (start + offset) + rng.randrange(8), change):
                refusals += 1
                continue
            with wgsdb.open(file) as db:
                db._store.forget_pages()
                with db._read() as reader:
                    for name in ("before", "after"):
                        assert reader.array(name).read(0, 200 * PAGE_BYTES).strip(b"ab") == b""
        return refusals

    data, rng = file.read_bytes(), random.Random(1)
    assert in_child(count_refusals) >= 20


@pytest.mark.parametrize("error", [wgsdb.CorruptError, MemoryError, KeyboardInterrupt])
def test_an_error_after_the_commit_does_not_look_like_a_failed_one(make_db, monkeypatch, error):
    def fail_once_committed(writer, reclaim=Writer._reclaim):
        if writer.committed:
            raise error
        reclaim(writer)

    db = make_db("a,b,4")
    monkeypatch.setattr(Writer, "_reclaim", fail_once_committed)
    if error is KeyboardInterrupt:
        with pytest.raises(KeyboardInterrupt, match="had been committed"):
            db.load([("b", "c", 4)])
    else:
        db.load([("b", "c", 4)])
    assert db.distance("a", "c") == 8
