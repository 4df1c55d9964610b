"""An STP file's problem is kept with its graph."""

import pytest

import wgsdb
from support.loading import notes, triples

PATH = "Nodes 3\nEdges 2\nE 1 2 1\nE 2 3 1\n"


def stp(terminals, graph=PATH, more=""):
    sections = f"SECTION Graph\n{graph}END\nSECTION Terminals\n{terminals}END\n{more}"
    return f"33D32945 STP File\n{sections}EOF\n"


@pytest.mark.parametrize("count", [2, 3])
def test_the_root_is_a_terminal(read, make_db, tmp_path, count):
    db, _ = read("a.stp", stp(f"Terminals {count}\nRoot 1\nT 2\nT 3\n"))
    db.export(tmp_path / "out.csv")
    for info in (db.info(), make_db(tmp_path / "out.csv").info()):
        assert (info["terminals"], info["root"]) == ([1, 2, 3], 1)
    assert sorted(db.connect()[0].nodes) == [1, 2, 3]


def test_a_prize_does_not_make_a_terminal(read):
    db, report = read("a.stp", stp("Terminals 3\nRootP 2\nTP 1 0.5\nTP 3 0.1\n"))
    assert [db.node(id).attrs for id in (1, 2, 3)] == [{"prize": 0.5}, {}, {"prize": 0.1}]
    assert db.info()["terminals"] == [2]
    assert "prize-collecting" in notes(report)


def test_node_weights_are_costs_and_other_sections_are_noted(read):
    more = "SECTION NodeWeights\nNW 4\nNW 0\nNW 2.5\nEND\nSECTION Presolve\nFixed 7\nEND\n"
    db, report = read("a.stp", stp("T 1\n", more=more))
    assert [db.node(id).cost for id in (1, 2, 3)] == [4, 0, 2.5]
    assert "node weights" in notes(report) and "left out SECTION Presolve" in notes(report)


def test_an_arc_may_have_a_cost_back(read):
    db, report = read("a.stp", stp("T 3\n", "Nodes 3\nEdges 2\nA 1 2 1 9\nA 2 3 4 1e15\n"))
    assert (report.directed, triples(db)) == (True, [(1, 2, 1), (2, 1, 9), (2, 3, 4)])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"SECTION Graph\n{PATH}END\n", "cut short"),
        (stp("TP 1 much\n"), "line 9: 'much' is not a finite number"),
        (stp("T 1\n", "Nodes 1999999999\n"), "states 1,999,999,999 nodes for 0 edges"),
    ],
)
def test_refusals(read, text, words):
    with pytest.raises(wgsdb.InputError, match=words):
        read("a.stp", text)


def test_published_instances(make_db, data):
    db = make_db(data / "pcst/CRR/C02-A.stp")
    assert sum("prize" in node.attrs for node in db.nodes()) == 10
    info = make_db(data / "steinlib/GENE/gene42.stp").info()
    assert (info["directed"], info["edges"], len(info["terminals"])) == (True, 2 * 456, 43)
