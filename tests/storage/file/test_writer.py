import random

import pytest

from wgsdb.storage.file import writer as writer_module
from wgsdb.storage.file.checksums import PAGE_BYTES


def stored_pages(db):
    return db._store.environment.stat()["entries"] - 1


def contents(db):
    with db._read() as reader:
        arrays = reader.catalog.arrays
        return {name: reader.array(name).read(0, size) for name, (_, size) in arrays.items()}


@pytest.mark.parametrize("seed", range(5))
def test_writes_equal_a_model_and_leave_no_garbage(make_db, monkeypatch, seed):
    monkeypatch.setattr(writer_module, "BATCH_PAGES", 3)
    db, rng, committed = make_db(), random.Random(seed), {}
    for _ in range(12):
        model = {name: bytearray(data) for name, data in committed.items()}
        try:
            with db._write() as writer:
                for name in rng.choices("abc", k=12):
                    if rng.random() < 0.1:
                        writer.drop(name)
                        model.pop(name, None)
                    array = model.setdefault(name, bytearray())
                    offset = rng.choice([len(array), rng.randint(0, len(array))])
                    data = rng.randbytes(rng.choice([1, 100, PAGE_BYTES, 3 * PAGE_BYTES + 5]))
                    writer.write(name, offset, data)
                    array[offset : offset + len(data)] = data
                    assert writer.read(name, 0, len(array)) == array
                assert contents(db) == committed
                if rng.random() < 0.3:
                    raise KeyboardInterrupt
            committed = model
        except KeyboardInterrupt:
            pass
        assert contents(db) == committed
        assert stored_pages(db) == sum(-(-len(data) // PAGE_BYTES) for data in committed.values())


def test_preview_reads_unpublished_arrays(make_db):
    db = make_db()
    with db._write() as writer:
        writer.append("new", b"abc")
        with writer.preview() as reader:
            assert reader.array("new").read(0, 3) == b"abc"
        writer.append("new", b"d")
        assert contents(db) == {}
    assert contents(db) == {"new": b"abcd"}
