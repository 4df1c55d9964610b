import random

import pytest

import wgsdb
from support.graphs import WORDS, grid_rows, random_filters, random_model
from support.oracles import assert_path, distances
from support.shell import ask, run

NODES = [
    ("home", {"kind": "house", "text": "Old Mill"}),
    ("inn", {"kind": "pub", "text": "The Old Mill"}),
    ("café", {"kind": "café", "text": "Mill Café, old and new"}),
]


@pytest.mark.parametrize("seed", range(25))
def test_the_nearest_nodes_are_those_of_brute_force(make_db, seed):
    rng, model = random.Random(seed), random_model(seed, nodes=20, edges=40)
    db = model.load(make_db)
    words = [word for word in WORDS if any(word in n["text"] for n in model.nodes.values())]
    for _ in range(10):
        source, filters = rng.choice(list(model.nodes)), random_filters(rng)
        keyword, kind = rng.choice([None, rng.choice(words)]), rng.choice([None, "A", ["B", "C"]])
        expected = {
            node: distance
            for node, distance in distances(model, source, **filters).items()
            if node != source
            and (keyword is None or keyword in model.nodes[node]["text"])
            and (kind is None or model.nodes[node]["kind"] in kind)
        }
        found = db.nearest(source, None, keyword, kind, **filters)
        assert [path.cost for path in found] == sorted(expected.values())
        assert {path.nodes[-1]: path.cost for path in found} == expected
        assert found.exact and db.nearest(source, 2, keyword, kind, **filters) == found[:2]
        for path in found:
            assert_path(model, path, source, path.nodes[-1], **filters)


def test_a_phrase_and_a_kind_in_the_shell(make_db):
    db = make_db("home,café,1 café,inn,2", NODES)

    def ends(*flags):
        return [path["nodes"][-1] for path in ask(db.file, "nearest", "home", *flags)["result"]]

    assert ends() == ends("--kind", "pub,café") == ["café", "inn"]
    assert ends("-k", 1) == ends("--keyword", "CAFE") == ["café"]
    assert ends("--keyword", "old mill") == ["inn"]
    assert "home reaches no such node" in run(db.file, "nearest", "home", "--kind", "zoo").out


def test_the_search_ends_with_the_last_node_that_could_fit(make_db):
    db = make_db(grid_rows(50), [(2, {"kind": "well", "text": "water"})])
    with db.measure() as io:
        assert len(db.nearest(0, kind="well")) == len(db.nearest(0, keyword="water")) == 1
    assert io.nodes < 100


def test_bad_arguments_are_refused(make_db):
    db = make_db("home,inn,-1", NODES)
    with pytest.raises(wgsdb.NotFound, match="castle"):
        db.nearest("home", keyword="castle")
    with pytest.raises(wgsdb.QueryError, match="one word or phrase"):
        db.nearest("home", keyword=["old", "mill"])
    with pytest.raises(wgsdb.QueryError, match="negative"):
        db.nearest("home")
