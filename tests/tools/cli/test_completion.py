"""Completing what is typed, and naming nodes by their text."""

from contextlib import closing

import pytest
from prompt_toolkit.document import Document

import wgsdb
from support.shell import ask, run
from wgsdb.api import lookups
from wgsdb.tools.cli.session import Session
from wgsdb.tools.cli.shell.completion import Completions
from wgsdb.tools.cli.shell.prompt import highlight


def completed(file, line):
    with closing(Session(str(file))) as session:
        offers = Completions(session).get_completions(Document(line), None)
        return [line[: len(line) + offer.start_position] + offer.text for offer in offers]


@pytest.mark.parametrize(
    ("line", "lines"),
    [
        ("conn", ["connect "]),
        ("help rollb", ["help rollback"]),
        ("index hu", ["index hubs"]),
        ("io o", ["io on", "io off"]),
        ("path a b --hi", ["path a b --high "]),
        ("path a b --on node.y", ["path a b --on node.year"]),
        ("path a b --kinds walk,t", ["path a b --kinds walk,train"]),
        ("path a b --method bi", ["path a b --method bidirectional"]),
        ("path --high 5 lo", ["path --high 5 London", "path --high 5 Louvre"]),
        ('path Rome "The N', ['path Rome "The Night Watch"']),
        ("path Rome picas", ["path Rome Guernica"]),
        ("path Rome Paris Lo", []),
        ("connect Rome Lyon,Ge", ["connect Rome Lyon,Geneva"]),
        ("search klimt painting:verm", ["search klimt painting:vermeer"]),
        ("match city/mu", ["match city/museum"]),
        ("nonsense Lo", []),
        ("path a b --through ye", ["path a b --through year"]),
        ('path a b --where "weight < 5 and ki', ['path a b --where "weight < 5 and kind']),
        ("path a b --weight 2*target.ye", ["path a b --weight 2*target.year"]),
        ("nodes --where deg", ["nodes --where degree"]),
        ("path a b --avoid Lyon,Ge", ["path a b --avoid Lyon,Geneva"]),
    ],
)
def test_completions(demo_file, line, lines):
    assert completed(demo_file, line) == lines


def test_files_are_completed_before_there_is_a_database(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my routes.csv").touch()
    assert completed("new.wgs", "load my") == ['load "my routes.csv"']
    assert completed("new.wgs", "path a") == []
    assert not (tmp_path / "new.wgs").exists()


def test_highlighting_keeps_the_line_and_knows_the_flags():
    line = 'path  "a b" -1 --high 3 --hihg # note'
    spans = highlight(line)
    assert "".join(text for _, text in spans) == line
    coloured = [text for style, text in spans if style]
    assert coloured == ["path", '"a b"', "--high", "3", " # note"]


def test_ids_are_found_by_their_start_and_removed_ones_are_not(make_db):
    db = make_db("Apple,apricot,1 12,120,1 banana,Apex,1")
    with db.write() as tx:
        tx.remove_node("Apex")
    assert sorted(db.ids("aP")) == ["Apple", "apricot"]
    assert sorted(db.ids("12")) == [12, 120]
    assert len(db.ids(limit=3)) == 3
    assert db.kinds() == db.kinds("edges") == make_db().ids() == []


def test_completing_ids_reads_a_bounded_part_of_a_large_file(make_db, monkeypatch):
    monkeypatch.setattr(lookups, "SCANNED_IDS", 100)
    db = make_db([(n, n + 1) for n in range(99_999)])
    with db.measure() as io:
        assert sorted(db.ids("7777")) == [7777, *range(77770, 77780)]
    assert io.pages < 150 < db.info()["nodes"] * 8 / 4096


def test_kinds(demo_file):
    with wgsdb.open(demo_file, readonly=True) as db:
        assert db.kinds() == ["city", "museum", "painting"]
        assert db.kinds("edges") == ["room", "train", "walk"]


def test_an_id_comes_before_a_text_and_a_whole_text_before_a_part(make_db):
    texts = {"york": "Jorvik", "a": "York", "b": "New York", "c": "New York City"}
    db = make_db("york,a,1", [(id, {"text": text}) for id, text in texts.items()])
    names = ["york", "York", "new york", "city", "JORVIK"]
    assert [ask(db.file, "node", name)["result"]["id"] for name in names] == [*texts, "york"]
    assert "2 nodes have it in their text" in run(db.file, "node", "new").err


def test_a_number_is_never_taken_for_a_word_in_a_text(make_db):
    db = make_db("1,2,1", [(1, {"text": "Route 66"})])
    assert run(db.file, "node", 66).status == 1


def test_a_node_is_never_changed_by_its_text(demo):
    assert run(demo, "remove", "node", "picasso").status == 1
    assert ask(demo, "node", "picasso")["result"]["id"] == "Guernica"
