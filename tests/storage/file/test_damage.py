import os
import shutil
from contextlib import suppress

import lmdb
import pytest

import wgsdb
from support.graphs import grid_rows
from wgsdb.storage.file import lmdb_verify as btree
from wgsdb.storage.file.catalog import FORMAT


@pytest.fixture
def file(make_db):
    """A closed database that has been updated, so that it holds old copies of its pages."""
    with make_db("a,b,9 b,c,4") as db:
        for weight in (7, 4):
            with db.write() as tx:
                tx.update_edge(0, weight=weight)
    os.unlink(db.file + "-lock")
    return db.file


def contents(path):
    with open(path, "rb") as file:
        return file.read()


def overwrite(path, offset, data):
    with open(path, "r+b") as file:
        file.seek(offset)
        file.write(data)


def assert_refused_and_untouched(path, error, words):
    before = contents(path)
    for readonly in (False, True):
        with pytest.raises(error, match=words):
            wgsdb.open(path, readonly)
    assert contents(path) == before


def test_a_newer_format_is_refused(file):
    with wgsdb.open(file) as db, db._write() as writer:
        writer.catalog.format = FORMAT + 1
        writer.catalog.invented_later = True
    assert_refused_and_untouched(file, wgsdb.StorageError, f"format {FORMAT + 1}.*upgrade")


@pytest.mark.parametrize("share", [0.002, 0.03, 0.1, 0.3, 0.5])
def test_a_file_that_is_cut_short_is_refused(make_db, share):
    with make_db(grid_rows(20)) as db:
        pass
    os.truncate(db.file, int(os.path.getsize(db.file) * share))
    assert_refused_and_untouched(db.file, wgsdb.CorruptError, "cut short")


@pytest.mark.parametrize("data", [b"x", b"a,b,4\n" * 3000, bytes(20000), b"\xff" * 20000])
def test_a_foreign_file_is_refused_and_gets_no_lock_file(tmp_path, data):
    (tmp_path / "foreign").write_bytes(data)
    assert_refused_and_untouched(tmp_path / "foreign", wgsdb.CorruptError, "not a wgsdb database")
    assert os.listdir(tmp_path) == ["foreign"]


@pytest.mark.parametrize("key", [b"key", b"8 bytes!"])
def test_another_programs_lmdb_file_is_refused(tmp_path, key):
    path = str(tmp_path / "other")
    with lmdb.open(path, subdir=False, lock=False, lib_version=0) as other:  # noqa: SIM117
        with other.begin(write=True) as txn:
            txn.put(key, b"value")
    assert_refused_and_untouched(path, wgsdb.CorruptError, "not a wgsdb database")
    assert os.listdir(tmp_path) == ["other"]


def test_what_is_no_file_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, words in [("", "folder"), ("pipe", "regular file"), ("no/such", "No such")]:
        with pytest.raises(wgsdb.StorageError, match=words):
            wgsdb.open(tmp_path / path)
    with pytest.raises(wgsdb.NotFound):
        wgsdb.open(tmp_path / "missing", readonly=True)
    assert os.listdir(tmp_path) == ["pipe"]


def test_no_bit_of_the_headers_can_bring_back_an_older_commit(file):
    original = contents(file)
    page_size = int.from_bytes(original[40:44], "little")
    # The root, the last page and the commit's number, in both of LMDB's headers.
    for offset in (start + field for start in (0, page_size) for field in (128, 136, 144)):
        for bit in range(8):
            overwrite(file, offset, bytes([original[offset] ^ 1 << bit]))
            try:
                with wgsdb.open(file, readonly=True) as db:
                    assert db.distance("a", "c") == 8
            except wgsdb.CorruptError:
                pass
            overwrite(file, 0, original)


def test_a_pointer_bent_to_an_older_copy_of_a_page_is_caught(file):
    with wgsdb.open(file) as db, db._read() as reader:
        key = reader.catalog.arrays["adjacency/out/items"][0].to_bytes(4, "big") + bytes(4)
    data, entry = contents(file), b"\1\0\x08\0" + key
    places = [i + len(entry) for i in range(len(data)) if data.startswith(entry, i)]
    pointers = {data[place : place + 8] for place in places}
    assert len(pointers) > 1
    outcomes = []
    for pointer in pointers:
        for place in places:
            overwrite(file, place, pointer)
        with suppress(wgsdb.CorruptError), wgsdb.open(file) as db:
            outcomes.append(db.distance("a", "c"))
    assert outcomes == [8]


def test_the_leaves_of_a_large_file_are_verified_when_they_are_needed(make_db, monkeypatch):
    with make_db(grid_rows(200)) as made, made._read() as reader:
        key = reader.catalog.arrays["adjacency/out/items"][0].to_bytes(4, "big") + b"\0\0\0\xd0"
    monkeypatch.setattr(btree, "QUICK_LEAF_BYTES", 0)
    with wgsdb.open(shutil.copy(made.file, made.file + "2")) as db:
        for size in range(4):  # Leaves that were put off are freed, and used for other things.
            with db._write() as writer:
                writer.append(f"new{size}", bytes(size * 100_000))
                writer.write("adjacency/out/items", 0xD0 * 4032, bytes(4032))
        assert len(list(db.edges())) == 2 * 200 * 199
        assert db.distance(0, 1) == db.edge(0).weight
    data, entry = contents(made.file), b"\1\0\x08\0" + key
    for place in (i for i in range(len(data)) if data.startswith(entry, i)):
        overwrite(made.file, place - 1, b"\x10")  # Its value now runs far past the file's end.
    with wgsdb.open(made.file) as db:
        assert db.info()["nodes"] == 200 * 200
        for use in (lambda: db.distances(0), lambda: db.distances(0), db.check):
            with pytest.raises(wgsdb.CorruptError, match="page tree"):
                use()


def test_check_sees_damage_done_after_a_page_was_read(make_db, tmp_path):
    with make_db([("a", "a name of some length", 4)]) as db:
        assert db.edge(0).target == "a name of some length"
        overwrite(db.file, contents(db.file).index(b"some length"), b"S")
        for use in (db.check, db.vacuum, lambda: db.backup(tmp_path / "copy"), lambda: db.edge(0)):
            with pytest.raises(wgsdb.CorruptError, match=r"ids/heap.*checksum"):
                use()
        assert sorted(os.listdir(tmp_path)) == ["graph0.wgs", "graph0.wgs-lock"]
        os.truncate(db.file, 9000)
        with pytest.raises(wgsdb.CorruptError, match="cut short"):
            db.check()


@pytest.mark.parametrize(
    ("array", "offset", "data", "words"),
    [
        ("adjacency/out/items", 0, b"\x15", "does not match its edge"),
        ("adjacency/out/slots", 0, b"\0", "has no arc"),
        ("edges/ends", 0, b"\xff" * 4, "not as many"),
        ("ids/cells", 1, b"z", "not found under its number"),
        ("ids/removed", 0, b"\1", "not as many"),
        ("kinds/items", 0, b"\2", "wrong place"),
        ("edge.weight", 0, b"\x70", "outside the column's bounds"),
    ],
)
def test_check_finds_faults_that_have_good_checksums(make_db, array, offset, data, words):
    with make_db("a,b,4 b,c,5", [("a", {"kind": "k"}), ("b", {"kind": "k"})]) as db:
        with db._write() as writer:
            column = writer.catalog.columns.get(array)
            writer.write(column.array if column else array, offset, data)
        with pytest.raises(wgsdb.CorruptError, match=words):
            db.check()


def test_a_file_replaced_under_an_open_handle_is_a_new_database(make_db, file):
    with make_db("x,y,1") as old:
        os.unlink(old.file)
        with wgsdb.open(old.file) as new:
            new.load([("p", "q", 2)])
            assert (old.distance("x", "y"), new.distance("p", "q")) == (1, 2)
            os.replace(shutil.copy(file, file + "2"), new.file)
            with wgsdb.open(old.file) as restored:
                assert restored.distance("a", "c") == 8
        with pytest.raises(wgsdb.StorageError, match="replaced"):
            old.write()
