import os

import pytest

import wgsdb
from support.shell import ask, run


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "graph.wgs"
    assert ask(path, "add", "edge", "a", "b", 4)["result"] == 0
    assert ask(path, "add", "edge", "b", "c", "--weight", 4, "toll=-2.5", "kind=7")["result"] == 1
    return path


def test_add_update_and_remove(file):
    assert ask(file, "add", "node", 12, "--text", 1984, "zip=007", "note=a=b")["result"] == 12
    ask(file, "add", "edge", "c", 12, -1)
    ask(file, "update", "node", "a", "cost=2", "zip=123")
    ask(file, "update", "edge", 1, "weight=1", "toll=")
    assert run(file, "remove", "edge", 0).out == "removed edge 0\n"
    with wgsdb.open(file) as db:
        assert db.node(12) == wgsdb.Node(12, None, "1984", 1, {"zip": "007", "note": "a=b"})
        assert db.node("a") == wgsdb.Node("a", None, "", 2, {"zip": "123"})
        assert list(db.edges()) == [
            wgsdb.Edge(1, "b", "c", 1, "7", {}),
            wgsdb.Edge(2, "c", 12, -1, None, {}),
        ]
    ask(file, "remove", "node", "c")
    assert ask(file, "info")["result"]["edges"] == 0


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("add edge a", 2, "SOURCE and a TARGET"),
        ("add edge a b far", 1, "weight must be a number"),
        ("add edge a b 1 weight=2", 2, "twice"),
        ("add node a b", 2, "NAME=VALUE"),
        ("update node a", 2, "what to change"),
        ("update node z cost=1", 1, "no node 'z'"),
        ("remove edge x", 1, "no edge 'x'"),
        ("index --refresh --on toll", 2, "takes no others"),
    ],
)
def test_mistakes_are_named(file, words, status, message):
    outcome = run(file, *words.split())
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err


def test_a_stale_index_is_announced_and_refreshed(file):
    ask(file, "index", "hubs")
    assert run(file, "add", "edge", "a", "c", 1).err == ""
    assert "index --refresh" in run(file, "remove", "edge", 0).err
    assert run(file, "index", "--refresh").out == "rebuilt the hubs index on weight\n"
    assert ask(file, "distance", "a", "c", "--method", "hubs")["result"] == 1
    assert ask(file, "index", "--refresh")["result"] == []


def test_check_vacuum_and_backup(file, tmp_path):
    copy = tmp_path / "copy.wgs"
    assert ask(file, "vacuum")["result"]["bytes"] == os.path.getsize(file)
    assert ask(file, "backup", copy)["result"]["bytes"] == os.path.getsize(copy)
    assert run(file, "backup", copy).status == 1
    assert run(file, "backup", copy, "--overwrite").status == 0
    assert run(copy, "check").out == "ok\n"
    data = bytearray(copy.read_bytes())
    data[-2000] ^= 1
    copy.write_bytes(data)
    assert "is damaged" in run(copy, "check").err


@pytest.mark.parametrize("words", ["check", "vacuum", "remove node a", "update node a cost=1"])
def test_a_mistyped_name_leaves_no_file(tmp_path, words):
    assert run(tmp_path / "missing.wgs", *words.split()).status == 1
    assert os.listdir(tmp_path) == []
