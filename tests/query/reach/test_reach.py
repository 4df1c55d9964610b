"""Known answers, bounds, errors, planning and the shell."""

import csv
import gzip
import itertools
import math
import shutil
from datetime import UTC, date, datetime

import networkx as nx
import numpy as np
import pytest

import wgsdb
from support.graphs import grid_rows
from support.shell import ask, run
from wgsdb.indexes import open_index

INDEXES = ["span", "balanced", "edge", "mst"]
METHODS = [*INDEXES, "external-mst", "bfs", "dfs", "bidirectional"]
DETOUR = "s,t,50 s,a,3 a,t,12 s,b,10 b,c,15 c,t,20"


@pytest.fixture
def indexed(make_db):
    def make(*arguments, **options):
        db = make_db(*arguments, **options)
        for name in INDEXES:
            db.create_index(name)
        return db

    return make


def answers(db, s, t, **filters):
    """What the methods say, which should be one thing."""
    return {db.reachable(s, t, method=method, **filters) for method in METHODS}


def methods_of(db, query, *arguments, **keywords):
    with db.measure() as io:
        query(*arguments, **keywords)
    return io.methods


def test_weight_zero_is_an_edge(indexed):
    db = indexed("a,b,0 b,c,0 a,c,5 c,d,2")
    assert answers(db, "a", "c", low=0, high=0) == {True}
    assert answers(db, "a", "d", low=0, high=0) == {False}
    assert answers(db, "a", "b", low=1, high=9) == {False}
    assert (db.path("a", "d").nodes, db.path("a", "d").cost) == (list("abcd"), 2)


def test_a_range_is_never_ignored(indexed):
    db = indexed(DETOUR)
    for low, high in [(10, 20), (3, 12), (50, 50)]:
        assert answers(db, "s", "t", low=low, high=high) == {True}
    for low, high in [(11, 20), (10, 19), (4, 12), (21, 49), (10.2, 10.8), (51, 1e30)]:
        assert answers(db, "s", "t", low=low, high=high) == {False}
    path = db.path("s", "t", low=10, high=20)
    assert (path.nodes, path.cost) == (list("sbct"), 45)


def test_a_clique_and_a_long_tail_need_no_listing_of_walks(indexed):
    rows = [(f"k{a}", f"k{b}", 1) for a, b in itertools.combinations(range(12), 2)]
    rows += [("k0", "n0", 1), *((f"n{i}", f"n{i + 1}", 1) for i in range(1500)), ("n1500", "z", 9)]
    db = indexed(rows)
    assert answers(db, "k5", "n1500", low=1, high=1) == {True}
    assert answers(db, "k5", "z", low=1, high=1) == {False}
    assert db.distance("k5", "z") == 1511
    assert db.witness("k5", "n1500", high=1).cost == 1502


def test_the_largest_integers_are_compared_exactly(indexed):
    big = 2**63 - 1
    db = indexed([("a", "b", big), ("a", "c", big - 1), ("c", "b", big - 2), ("b", "d", -big)])
    assert answers(db, "a", "b", high=big - 1) == {True}
    assert answers(db, "a", "b", high=big - 2) == {False}
    assert answers(db, "a", "d", low=-big + 1) == {False}
    assert {db.bottleneck("a", "d", method=method) for method in METHODS} == {big - 1}
    assert {db.bottleneck("a", "d", widest=True, method=method) for method in METHODS} == {-big}
    many = db.reachable_many("aa", "bb", high=np.array([big - 1, big - 2]))
    assert many.tolist() == [True, False]


def test_times(indexed):
    days = [datetime(2024, 1, day, tzinfo=UTC) for day in (1, 5, 9)]
    db = indexed([("a", "b", days[0]), ("b", "c", days[1]), ("c", "d", days[2])])
    assert answers(db, "a", "c", low="2024-01-01", high=date(2024, 1, 5)) == {True}
    assert answers(db, "a", "c", high="2024-01-04T23:59:59.999999") == {False}
    assert db.bottleneck("a", "d") == days[2]
    highs = ["2024-01-04", "2024-01-05"]
    for high in (highs, np.array(highs, "datetime64[D]")):
        assert db.reachable_many("aa", "cc", low=days[0], high=high).tolist() == [False, True]
    assert ask(db.file, "bottleneck", "a", "c") == {"result": "2024-01-05T00:00:00+00:00"}
    assert ask(db.file, "reach", "a", "c", "--path")["result"]["nodes"] == ["a", "b", "c"]


@pytest.mark.parametrize("rows", [DETOUR, DETOUR + " x,y,0.5"])
def test_bounds_for_each_pair_mean_what_single_bounds_do(indexed, rows):
    db = indexed(rows)
    for values in ([-math.inf, -0.0, 3, 3.5, 10, 11.9, 12, 20, 50, math.inf], [3, 12, 10**30]):
        lows, highs = zip(*itertools.combinations_with_replacement(values, 2), strict=True)
        count = len(lows)
        for low, high in [(lows, highs), (np.array(lows), None), (None, [None, *highs[1:]])]:
            each = [[None] * count if bound is None else bound for bound in (low, high)]
            expected = [db.reachable("s", "t", low=x, high=y) for x, y in zip(*each, strict=True)]
            assert (
                db.reachable_many("s" * count, "t" * count, low=low, high=high).tolist() == expected
            )
    assert db.reachable_many("ss", "tt", low=4, high=iter([19, 20])).tolist() == [False, True]
    assert db.reachable_many([], [], high=[]).tolist() == []


def test_graphs_without_edges(indexed):
    assert indexed([]).components() == []
    db = indexed([("a", "a", 1), ("b", "b", 2)])
    assert answers(db, "a", "b") == {False}
    assert answers(db, "a", "a", low=7) == {True}


def test_bad_arguments_are_named(make_db):
    db = make_db(DETOUR)
    for keywords, message in [
        ({"low": 5, "high": 4}, "above high"),
        ({"high": math.nan}, "NaN"),
        ({"on": "wieght"}, "did you mean 'weight'"),
        ({"method": "fast"}, "unknown method"),
        ({"method": "span"}, "create_index"),
        ({"method": "external-mst"}, "index mst"),
        ({"method": "span", "kinds": "x"}, "cannot serve kinds"),
    ]:
        for query in (db.reachable, db.reachable_many, db.bottleneck):
            with pytest.raises(wgsdb.Error, match=message):
                query("s", "t", **keywords)
    for keywords, message in [
        ({"low": [1, 5], "high": 4}, "above high"),
        ({"high": np.array([1, np.nan])}, "NaN"),
        ({"high": [1, 2, 3]}, "2 pairs but 3"),
    ]:
        with pytest.raises(wgsdb.QueryError, match=message):
            db.reachable_many("ss", "tt", **keywords)
    with pytest.raises(wgsdb.NotFound, match="nosuch"):
        db.reachable("s", "nosuch")
    for option in ({"bounds": "all"}, {"max_bytes": "1G"}, {"offsets_in_memory": "yes"}):
        with pytest.raises(wgsdb.QueryError, match=next(iter(option))):
            db.create_index("balanced", **option)


@pytest.mark.parametrize("method", METHODS)
def test_timeout(indexed, method):
    with pytest.raises(wgsdb.Timeout):
        indexed(DETOUR).reachable("s", "t", method=method, timeout=0)


@pytest.mark.parametrize("name", INDEXES)
def test_an_index_that_would_not_fit_is_refused(make_db, monkeypatch, name):
    db = make_db(grid_rows(30))
    with pytest.raises(
        wgsdb.QueryError, match=r"max_bytes is 20,000" + ".*span" * (name != "span")
    ):
        db.create_index(name, max_bytes=20_000)
    usage = shutil.disk_usage(db.file)._replace(free=20_000)
    with monkeypatch.context() as patch, pytest.raises(wgsdb.StorageError, match="20,000 free"):
        patch.setattr(shutil, "disk_usage", lambda path: usage)
        db.create_index(name)
    assert db.info()["indexes"] == []
    assert db.create_index(name, max_bytes=10**6)["bytes"] <= 10**6


def test_the_planner_uses_only_an_index_that_fits(make_db):
    db = make_db([("a", "b", 1, {"toll": 4, "kind": "x"}), ("b", "c", 2, {"toll": 5})])
    for name in reversed(INDEXES):
        db.create_index(name)
        assert methods_of(db, db.reachable, "a", "c", high=2) == [name]
    assert methods_of(db, db.reachable, "a", "c", high=2, on="toll") == ["bidirectional"]
    assert methods_of(db, db.reachable, "a", "c", kinds="x") == ["bidirectional"]
    assert methods_of(db, db.path, "a", "c", high=1) == ["span"]
    assert methods_of(db, db.distance, "a", "c", high=1) == ["span"]
    assert methods_of(db, db.path, "a", "c", high=1, method="dijkstra") == ["dijkstra"]
    db.load([("a", "c", 1)])
    assert db.reachable("a", "c", high=1, method="span")
    with pytest.raises(wgsdb.QueryError, match="stale"):
        db.reachable("a", "c", method="balanced")


def test_with_direction_the_index_only_says_no(indexed):
    db = indexed("a,b,1 c,b,2", directed=True)
    assert answers(db, "a", "c") == {False}
    assert answers(db, "a", "c", directed=False) == {True}
    assert methods_of(db, db.reachable, "a", "c") == ["span", "bidirectional"]
    assert methods_of(db, db.reachable, "a", "c", high=1) == ["span"]
    assert methods_of(db, db.reachable, "a", "c", directed=False) == ["span"]


@pytest.mark.parametrize(("in_memory", "most"), [(False, 4), (True, 2)])
def test_a_balanced_query_reads_a_fixed_number_of_pages(make_db, in_memory, most):
    db, pages = make_db(grid_rows(40)), []
    db.create_index("balanced", offsets_in_memory=in_memory)
    for s, t in np.random.default_rng(0).integers(1600, size=(100, 2)):
        with db.measure() as io:
            found = db.reachable(s, t, low=2, high=7)
        assert found == db.reachable(s, t, low=2, high=7, method="bfs")
        assert set(io.by_structure) <= {"ids", "weights", "balanced"}
        pages.append(io.by_structure.get("balanced", 0))
    assert max(pages) == most


@pytest.mark.parametrize("name", INDEXES)
def test_check_notices_an_index_of_another_graph(make_db, name):
    db = make_db(grid_rows(8))
    db.create_index(name)
    db.check()
    with db._write() as writer:
        index = writer.catalog.indexes.pop()
    db.load(grid_rows(8, seed=1))
    with db._read() as reader, pytest.raises(wgsdb.CorruptError, match="disagrees"):
        open_index(index).check(reader)


def test_indexes_built_after_a_transaction_leave_out_what_it_removed(make_db):
    db = make_db(DETOUR)
    with db.write() as tx:
        tx.remove_node("a")
        tx.remove_edge(0)
        tx.add_edge("t", "u", 17)
    for name in INDEXES:
        db.create_index(name)
    assert answers(db, "s", "t", high=19) == {False}
    assert answers(db, "s", "u", high=20) == {True}
    assert db.components(high=15) == [{"s", "b", "c"}, {"t"}, {"u"}]


def test_most_span_queries_read_only_the_two_home_pages(make_db):
    rng = np.random.default_rng(0)
    db, pages = make_db(rng.integers(3000, size=(20_000, 3)).tolist()), []
    db.create_index("span")
    for s, t, *bounds in rng.integers(3000, size=(300, 4)):
        with db.measure() as io:
            db.reachable(s, t, low=min(bounds), high=max(bounds))
        pages.append(io.by_structure.get("span", 0))
    assert np.median(pages) == 2
    assert np.mean(pages) < 4


def test_shell(make_db):
    file = make_db(DETOUR + " 2,1,-4").file
    assert ask(file, "index")["result"]["name"] == "span"
    assert run(file, "reach", "s", "t", "--high", 11)[:2] == (0, "no\n")
    reply = ask(file, "reach", "s", "t", "--high", 12, "--io")
    assert (reply["result"], reply["io"]["methods"]) == (True, ["span"])
    assert ask(file, "reach", "s", "t", "--low", 10, "--high", 20, "--path")["result"]["cost"] == 45
    assert ask(file, "reach", "s", "t", "--high", 11, "--path") == {"result": None}
    assert ask(file, "reach", 1, 2, "--path")["result"]["nodes"] == [1, 2]
    assert ask(file, "bottleneck", "s", "t", "--low", 4) == {"result": 20}
    assert ask(file, "bottleneck", "s", "t", "--widest") == {"result": 50}
    assert ask(file, "bottleneck", "s", 1) == {"result": None}
    assert ask(file, "component", "s", "--high", 10) == {"result": ["a", "b", "s"]}
    assert ask(file, "components") == {"result": [list("abcst"), [1, 2]]}
    assert "5 nodes: a, b, c, s, t" in run(file, "components", "-k", 1).out
    ask(file, "index", "balanced", "--bounds", "high", "--offsets-in-memory")
    assert ask(file, "reach", "s", "t", "--high", 12, "--method", "balanced") == {"result": True}


def test_flights_agree_with_networkx(make_db, data):
    routes = next((data / "openflights").glob("routes.csv*"))
    with (gzip.open if routes.suffix == ".gz" else open)(routes, "rt") as lines:
        rows = [(row["source"], row["target"], int(row["km"])) for row in csv.DictReader(lines)]
    db, graph = make_db(routes, weight="km"), nx.Graph()
    graph.add_weighted_edges_from(rows)
    tree = nx.minimum_spanning_tree(graph)
    longest = max(
        tree[a][b]["weight"] for a, b in itertools.pairwise(nx.shortest_path(tree, "LHR", "SYD"))
    )
    short = nx.subgraph_view(graph, filter_edge=lambda a, b: graph[a][b]["weight"] <= 3000)
    for name, options in [(None, {}), ("balanced", {"bounds": "high"}), ("span", {})]:
        if name:
            db.create_index(name, **options)
        reply = ask(db.file, "reach", "LHR", "SYD", "--high", 3000, "--io")
        assert reply["result"] == nx.has_path(short, "LHR", "SYD")
        assert reply["io"]["methods"] == [name or "bidirectional"]
        assert db.bottleneck("LHR", "SYD") == longest
        assert not db.reachable("LHR", "SYD", high=longest - 1)
    assert db.component("LHR", high=3000) == nx.node_connected_component(short, "LHR")
