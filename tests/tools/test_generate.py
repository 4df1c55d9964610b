from collections import Counter

import pytest

import wgsdb
from support.shell import ask, run
from wgsdb.tools import generate as module
from wgsdb.tools.generate import MODELS, generate


def generated(make_db, model, **options):
    db = make_db()
    generate(db, model, **options)
    return db


@pytest.mark.parametrize("model", MODELS)
def test_a_recipe_always_gives_the_graph_that_it_describes(make_db, monkeypatch, model):
    monkeypatch.setattr(module, "BLOCK", 128)
    options = {"nodes": 500, "weights": 5, "kinds": 3, "edge_kinds": 2, "words": 30}
    options |= {"intervals": 1.0, "costs": True, "directed": True}
    db, same, other = (generated(make_db, model, seed=seed, **options) for seed in (1, 1, 2))
    edges, nodes = list(db.edges()), list(db.nodes())
    assert (edges, nodes) == (list(same.edges()), list(same.nodes()))
    assert edges != list(other.edges())
    assert sorted(node.id for node in nodes) == list(range(500))
    assert {edge.weight for edge in edges} == {1, 2, 3, 4, 5}
    assert {edge.kind for edge in edges} | {node.kind for node in nodes} == set("abABC")
    assert all(e.weight == e.attrs["low"] <= e.attrs["high"] <= 2 * e.weight for e in edges)
    assert all(edge.source != edge.target for edge in edges)
    assert 20 < len({word for node in nodes for word in node.text.split()}) <= 30
    assert db.info()["directed"]


def test_shapes(make_db):
    def largest_degree(db):
        return max(Counter(end for e in db.edges() for end in (e.source, e.target)).values())

    assert generated(make_db, "grid", nodes=900).info()["edges"] == 2 * 30 * 29
    road = generated(make_db, "road", nodes=10_000)
    assert 1.1 < road.info()["edges"] / 10_000 < 1.3
    assert len(road.distances(0)) > 9000
    even, skewed = (generated(make_db, model, nodes=2000, edges=6000) for model in MODELS[:2])
    assert even.info()["edges"] == skewed.info()["edges"] == 6000
    assert largest_degree(skewed) > 10 * largest_degree(even)


def test_the_papers_kinds_of_graph(make_db):
    authors = generated(make_db, "collaboration", nodes=3000, edges=12_000)
    degrees = Counter(end for e in authors.edges() for end in (e.source, e.target))
    assert len(degrees) == 3000
    assert 60 < max(degrees.values()) < 300
    classes = generated(make_db, "taxonomy", nodes=500, directed=True)
    assert all(classes.reachable(node, 0, kinds="is_a") for node in range(500))
    skewed = Counter(e.weight for e in generated(make_db, "random", weights=50, zipf=True).edges())
    assert 5 < skewed[1] / skewed[10] < 10


def test_shell_and_refusals(make_db, tmp_path):
    file = tmp_path / "made.wgs"
    assert ask(file, "generate", "random", "--nodes", 50, "--edges", 70)["result"]["edges"] == 70
    assert "holds a graph already" in run(file, "generate", "grid").err
    for options in ({"nodes": 1}, {"weights": 0}, {"model": "grid", "edges": 5}, {"model": "x"}):
        with pytest.raises(wgsdb.InputError):
            generate(make_db(), **options)
