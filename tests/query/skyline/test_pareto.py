"""Paths under two unrelated costs."""

import random

import networkx as nx
import pytest

import wgsdb
from support.fronts import assert_front
from support.graphs import random_filters, random_model
from support.oracles import simple_paths
from support.shell import ask, run


def every_cost(model, source, target, second, **filters):
    """`(weight, second(edge))` of each simple path over edges that have a toll."""
    paths = simple_paths(model, source, target, weight="toll", **filters)
    edges = ([model.edges[id].attrs for id in ids] for *_, ids in paths)
    return [(sum(attrs["weight"] for attrs in path), sum(map(second, path))) for path in edges]


@pytest.mark.parametrize("floats", [None, "inexact", "wide"])
@pytest.mark.parametrize("seed", range(12))
def test_fronts_equal_brute_force(make_db, seed, floats):
    model, rng = random_model(seed, nodes=7, edges=16, floats=floats), random.Random(seed)
    db = model.load(make_db)
    seconds = {"toll": lambda e: e["toll"], "0.1 * (9 - toll)": lambda e: 0.1 * (9 - e["toll"])}
    for filters in ({}, {"directed": False}, random_filters(rng)):
        source, target = rng.choices(list(model.nodes), k=2)
        for name, second in seconds.items():
            every = every_cost(model, source, target, second, **filters)
            for method in ("auto", "exhaustive"):
                found = db.pareto_paths(source, target, ("weight", name), method=method, **filters)
                assert_front([path.cost for path in found], every)
                assert found.exact
                assert all((p.nodes[0], p.nodes[-1]) == (source, target) for p in found)
                assert all(len(path.nodes) == len(path.edges) + 1 for path in found)
            back = db.pareto_paths(target, source, ("weight", name), reverse=True, **filters)
            assert_front([path.cost for path in back], every)


@pytest.fixture
def roads(make_db):
    rows = [("a", "b", 10, 30), ("a", "m", 9, 5), ("m", "b", 9, 5), ("a", "b", 20, 40)]
    return make_db([(a, b, 1, {"time": time, "length": km}) for a, b, time, km in rows])


def test_answers_name_their_costs(roads):
    front = roads.pareto_paths("a", "b")
    assert [path.cost for path in front] == [(10, 30), (18, 10)]
    assert isinstance(front[0], wgsdb.ParetoPath) and front[0].weights == ("time", "length")
    assert str(front[1]).startswith("cost 18 (time) and 10 (length), 2 edges")
    assert [path.cost for path in roads.pareto_paths("a", "b", ("1", "length"), k=1)] == [(1, 30)]
    counting = roads.pareto_paths("a", "b", ("1", "length"))[1]
    assert str(counting).startswith("cost 2 (1 per edge) and 10 (length), 2 edges")
    assert [path.cost for path in roads.pareto_paths("a", "b", avoid=["m", "a"])] == [(10, 30)]
    assert len(roads.pareto_paths("a", "b", epsilon=2)) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": "time"}, "weights must name two"),
        ({"weights": ("time", "length - 6")}, "negative"),
        ({"weights": ("time", "lenght")}, "did you mean 'length'"),
        ({"weight": "time"}, "`weights`, not `weight`"),
        ({"method": "skynet"}, "unknown method"),
    ],
)
def test_a_bad_query_says_why(roads, options, message):
    with pytest.raises(wgsdb.QueryError, match=message):
        roads.pareto_paths("a", "b", **options)


def test_the_shell_splits_weights_outside_brackets(roads, tmp_path):
    reply = ask(roads.file, "pareto", "a", "b", "--weights", "max(time, 10), min(length, 20)")
    assert [path["cost"] for path in reply["result"]] == [[10, 20], [20, 10]]
    assert run(roads.file, "pareto", "a", "b", "--draw", tmp_path / "front.svg").status == 0
    assert (tmp_path / "front.svg").read_text().count("<circle") == 2


def test_chicago_time_against_distance_ends_at_networkxs_two_best(make_db, data):
    db = make_db(data / "roads/chicago.csv", directed=True)
    graph = nx.MultiDiGraph((edge.source, edge.target, edge.attrs) for edge in db.edges())
    front = db.pareto_paths(1, 300, ("high", "length"))
    best = [nx.shortest_path_length(graph, 1, 300, name) for name in ("high", "length")]
    assert [front[0].cost[0], front[-1].cost[1]] == pytest.approx(best)
    assert len(front) > 1 and front.exact
