from collections import Counter, defaultdict

import pytest

import wgsdb
from support.graphs import grid_rows, random_model
from support.shell import ask


@pytest.mark.parametrize("by", ["kind", "level"])
@pytest.mark.parametrize("seed", range(6))
def test_groups_hold_the_range_of_their_weights(make_db, tmp_path, seed, by):
    model = random_model(seed, nodes=20, edges=60)
    model.load(make_db).summarize(tmp_path / "summary.wgs", by=by, high=4)
    weights = defaultdict(list)
    for edge, weight in model.usable(high=4):
        a, b = (model.nodes[end][by] for end in (edge.source, edge.target))
        if a != b:
            weights[(a, b) if model.directed else frozenset([a, b])].append(weight)
    with wgsdb.open(tmp_path / "summary.wgs") as summary:
        pair = tuple if model.directed else frozenset
        assert {pair([e.source, e.target]): e.attrs for e in summary.edges()} == {
            ends: {"low": min(all), "high": max(all), "edges": len(all)}
            for ends, all in weights.items()
        }
        sizes = {node.id: node.attrs["size"] for node in summary.nodes()}
        assert sizes == Counter(attrs[by] for attrs in model.nodes.values())


def test_parts_are_balanced_and_can_be_asked_for_skylines(make_db, tmp_path):
    pytest.importorskip("pymetis")
    path = tmp_path / "parts.wgs"
    assert ask(make_db(grid_rows(30)).file, "summarize", path, "--parts", 9)["result"]["nodes"] == 9
    with wgsdb.open(path) as summary:
        assert all(90 <= node.attrs["size"] <= 110 for node in summary.nodes())
        assert summary.skyline_trees([0, 4, 8]).exact


def test_refusals_leave_no_file(make_db, tmp_path):
    db, path = make_db("a,b,1"), tmp_path / "summary.wgs"
    for options, words in (
        ({}, "one of"),
        ({"by": "colour"}, "no column"),
        ({"parts": 0}, "parts"),
    ):
        with pytest.raises(wgsdb.Error, match=words):
            db.summarize(path, **options)
    assert not path.exists()
    with pytest.raises(wgsdb.InputError, match="exists already"):
        db.summarize(db.file, parts=1)
