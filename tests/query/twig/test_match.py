"""What a match means, hard inputs, limits, and the shell."""

import itertools
import random

import pytest

import wgsdb
from support.graphs import grid_rows
from support.shell import ask, run

every_method = pytest.mark.parametrize("method", ["auto", "hr-join", "m-way"])
PAIR = '*[@id="{}"]//*[@id="{}"]'.format


def costs(ranked):
    return [match.cost for match in ranked]


def kinds(**ids):
    return [(id, {"kind": kind}) for kind, names in ids.items() for id in names.split()]


def clique(size, weight=1):
    return [(f"k{a}", f"k{b}", weight) for a, b in itertools.combinations(range(size), 2)]


@pytest.fixture
def fork(make_db):
    return make_db(
        "a,x,5 x,b,1 x,c,1 a,b,4 a,c,4", kinds(A="a", B="b", C="c", X="x"), directed=True
    )


@every_method
def test_a_shared_edge_is_counted_once(fork, method):
    found = fork.match("A[//B]//C", method=method)
    assert costs(found) == [7, 8, 10, 10]
    assert (found[0].matches, found[0].paths) == (["a", "b", "c"], [[], [0, 1], [0, 2]])
    assert isinstance(found[0].cost, int) and isinstance(found[0], wgsdb.Match)


@every_method
def test_a_wildcard_is_any_node_of_the_common_path(fork, method):
    assert [m.matches for m in fork.match("A//*[//B]//C", method=method)] == [list("axbc")]


@every_method
def test_no_edge_is_used_both_ways_but_two_steps_may_meet(make_db, method):
    db = make_db("a,b,1 a,b,2 b,b,0", kinds(A="a", B="b"))
    assert not db.match("A/B/A", method=method)
    assert not db.match("B/B", method=method)
    assert costs(db.match("A[/B]/B", method=method)) == [1, 2, 3, 3]
    assert costs(db.match("A[/B]/B", distinct="nodes", method=method)) == [1]


@every_method
def test_parallel_edges_make_different_paths(make_db, method):
    db = make_db("a,m,9 a,m,2 m,a,6 m,b,3 m,c,4 b,c,8")
    assert costs(db.match(PAIR("a", "b"), method=method)) == [5, 9, 12, 14, 18, 21]


@every_method
def test_a_path_may_cross_an_edge_the_other_way(make_db, method):
    db = make_db("s,a,1 s,b,2 a,b,4 a,t,8 b,t,16 s,t,32")
    assert costs(db.match(PAIR("s", "t"), method=method)) == [9, 14, 18, 21, 32]


def test_the_joins_report_the_papers_measures(fork):
    stats = fork.match("A[//B]//C", k=1, method="m-way").stats
    assert (stats["sub_results"], stats["necessary_sub_results"]) == (4, 4)
    assert stats["data_overhead"] == 0
    hasty = fork.match("A[//B]//C", k=1, method="m-way", tightening=0.5)
    assert (costs(hasty), hasty.exact, hasty.stats["sub_results"]) == ([8], False, 2)


def test_binary_joins_let_through_more_than_one_m_way_join(make_db):
    rows = "a,b,1 a,c,1 a,d,1 a,b2,1 a,c2,9 e,b3,8 e,c3,1 a,d2,1 f,b3,2 f,c3,1"
    db = make_db(rows, kinds(A="a e f", B="b b2 b3", C="c c2 c3", D="d d2"), directed=True)
    binary, single = (db.match("A[/B][/C]/D", k=5, method=m) for m in ("hr-join", "m-way"))
    assert costs(binary) == costs(single) == [3, 3, 3, 3, 11]
    assert binary.stats["horizons"] > single.stats["horizons"] == 5


def test_four_streams_show_what_each_plan_wastes(make_db):
    rng = random.Random(0)
    rows = [(a, b, rng.uniform(1, 9)) for a, b, _ in grid_rows(6)]
    db = make_db(rows, [(node, {"kind": "ABCDE"[node * 7 % 5]}) for node in range(36)])
    twig = "A[//B][//C][//D]//E"
    binary, single = (db.match(twig, k=3, max_hops=4, method=m) for m in ("hr-join", "m-way"))
    assert costs(binary) == costs(single)
    assert binary.stats["streams"] == single.stats["streams"] == 4
    assert single.stats["data_overhead"] == 0
    assert single.stats["joins"] > binary.stats["joins"]
    assert single.stats["candidate_overhead"] == pytest.approx(1 - 3 / single.stats["candidates"])


@pytest.mark.parametrize("weight", [0, 1, 0.1])
def test_a_huge_tie_is_not_listed(make_db, weight):
    db = make_db([(a, b, weight) for a, b, _ in grid_rows(30)])
    found = db.match("*[@id=0][//*[@id=465]]//*[@id=899]", k=50, max_memory=10**7)
    assert costs(found) == pytest.approx([58 * weight] * 50)
    assert costs(found) == sorted(costs(found))


@pytest.mark.parametrize("weight", [0, 1])
@pytest.mark.parametrize(
    ("twig", "count"),
    [
        (PAIR("x", "y"), 1),
        (PAIR("k1", "k1"), 0),
        ('*[@id="k1"]//*[@id="x"]//*[@id="k2"]', 0),
        ('*[@id="k1"]//*[@id="ring"]//*[@id="k2"]', 0),
        ('*[@id="k1"]//*//*[@id="k1"]', 0),
        ('*[@id="k1"][//*]/*[@id="x"]', 0),
    ],
)
def test_a_dead_end_does_not_list_the_paths_of_a_clique(make_db, twig, count, weight):
    ends = [("k0", "x"), ("k0", "y"), ("k0", "ring"), ("ring", "far"), ("far", "k0")]
    db = make_db(clique(20, weight) + [(*pair, weight) for pair in ends])
    found = db.match(twig, max_memory=10**6)
    assert (len(found), found.exact) == (count, True)


def test_distinct_nodes_does_not_list_the_paths_of_a_clique(make_db):
    found = make_db(clique(20)).match('*[@id="k0"]//*', k=None, distinct="nodes")
    assert costs(found) == [1] * 19


def test_unique_does_not_list_the_paths_to_a_node_that_two_steps_want(make_db):
    nodes = kinds(A="k0", B="k1 far", C="k2")
    db = make_db([*clique(20), ("k1", "far", 100)], nodes)
    assert costs(db.match("A[//B]//B", k=1)) == [1]
    assert costs(db.match("A[//B]//B", k=2, unique=True, max_memory=10**6)) == [101, 101]
    assert not db.match("A[//C]//C", unique=True, max_memory=10**6)
    assert ask(db.file, "match", "A[//B]//B", "--unique")["result"][0]["cost"] == 101


def test_unique_does_not_list_the_repeats_at_a_hub(make_db):
    db = make_db([("hub", n, 1) for n in range(2000)])
    found = db.match('*[@id="hub"][/*][/*][/*]/*', unique=True)
    assert (costs(found), found.stats["states"] < 10_000) == ([4] * 10, True)


@every_method
def test_a_node_named_by_its_id_is_exempt(fork, method):
    assert costs(fork.match(PAIR("a", "b"), through="kind == 'X'", method=method)) == [4, 6]
    assert costs(fork.match(PAIR("a", "b"), avoid=["b", "x"], method=method)) == [4]
    assert not fork.match("A//B", through="kind == 'X'", method=method)


@every_method
def test_huge_options_mean_no_limit(fork, method):
    huge = {"max_hops": 10**30, "max_memory": 10**30, "timeout": 10**30, "method": method}
    assert costs(fork.match("A//*//B", 10**30, **huge)) == [6]


def test_a_long_path_has_no_hidden_limit(make_db):
    chain = [(f"n{i}", f"n{i + 1}", 1) for i in range(1500)]
    db = make_db([*clique(12), ("k0", "n0", 1), *chain, ("n1500", "z", 9)])
    assert costs(db.match(PAIR("k5", "z"), k=2)) == [1511, 1512]
    assert not db.match(PAIR("k5", "z"), high=1)
    assert not db.match(PAIR("k5", "z"), max_hops=1502)


def test_a_selective_step_reads_little_of_a_large_graph(make_db):
    db = make_db(grid_rows(120))
    with db.measure() as io:
        assert len(db.match("*//*[@id=7260]/*")) == 10
    assert io.edges < db.info()["edges"] / 4
    assert io.methods == ["best-first"]


@every_method
def test_memory_is_limited(make_db, method):
    found = make_db(clique(12)).match("*[//*]//*", k=None, max_memory=10**6, method=method)
    with pytest.raises(wgsdb.QueryError, match="limit of 1,000,000 bytes"):
        len(found)


@every_method
@pytest.mark.parametrize("tightening", [1, 0.5])
def test_a_timeout_keeps_what_was_found(make_db, method, tightening):
    db = make_db(clique(14))
    found = db.match("*//*", k=10**9, tightening=tightening, timeout=0.05, method=method)
    assert found.stopped and not found.exact
    assert costs(found) == sorted(costs(found))
    assert db.match("*[@cost=1]//*", timeout=0, method=method).stopped


@every_method
def test_lazy_answers_stay_on_their_snapshot(make_db, method):
    db = make_db("a,b,1 b,c,2 a,c,9")
    found = db.match(PAIR("a", "c"), k=None, method=method)
    assert found[0].cost == 3
    with db.write() as tx:
        tx.remove_node("b")
        tx.add_node("new", kind="N")
        tx.add_edge("new", "c", 4)
    assert costs(found) == [3, 9]
    assert costs(db.match("N//*", method=method)) == [4, 13]
    assert {m.matches[0] for m in db.match("*", method=method)} == {"a", "c", "new"}


@every_method
def test_negative_costs_are_refused_only_within_reach(make_db, method):
    db = make_db("a,b,1 x,y,-2 y,x,-2 y,b,1", kinds(A="a", B="b", X="x y"), directed=True)
    assert costs(db.match("A//B", method=method)) == [1]
    assert costs(db.match("X//B", low=0, method=method)) == [1]
    with pytest.raises(wgsdb.QueryError, match="negative"):
        db.match("X//B", method=method)


def test_an_empty_result_says_why(make_db, fork):
    assert fork.match('A/B[contains("x")]').reason == 'no node matches B[contains("x")]'
    assert fork.match("B/A").reason == "the twig has no match"
    assert not make_db().match("*//*")
    with pytest.raises(wgsdb.QueryError, match="the nodes have no kinds"):
        make_db().match("A")


@pytest.mark.parametrize(
    "bad",
    [
        {"k": 0},
        {"distinct": "edges"},
        {"tightening": 0},
        {"tightening": 1.5},
        {"tightening": float("nan")},
        {"max_hops": 0},
        {"max_memory": "1G"},
        {"method": "yen"},
    ],
)
def test_a_bad_argument_is_named(fork, bad):
    with pytest.raises(wgsdb.QueryError, match=next(iter(bad))):
        fork.match("A//B", **bad)


def test_methods_agree_on_a_graph_too_large_for_brute_force(make_db):
    rng = random.Random(0)
    rows = [(a, b, rng.uniform(1, 9)) for a, b, _ in grid_rows(12)]
    db = make_db(rows, [(node, {"kind": rng.choice("ABCDEF")}) for node in range(144)])
    for twig in ("A[//C]//B/D", "A//*[//B]//C", "A/B//C//D"):
        expected = costs(db.match(twig, k=25))
        for method in ("hr-join", "m-way"):
            assert costs(db.match(twig, k=25, method=method)) == pytest.approx(expected)


def test_the_shell_matches(fork):
    reply = ask(fork.file, "match", "A[//B]//C", "-k", 2, "--method", "hr-join", "--io")
    assert [(m["cost"], m["matches"]) for m in reply["result"]] == [(7, [*"abc"]), (8, [*"abc"])]
    assert reply["io"]["methods"] == ["hr-join"]
    assert reply["stats"]["sub_results"] == 4
    assert len(ask(fork.file, "match", "A[//B]//C", "--max-hops", 1)["result"]) == 1
    assert len(ask(fork.file, "match", "A[//B]//C", "--distinct", "nodes")["result"]) == 1
    failed = run(fork.file, "match", "A[//B")
    assert failed.status == 1 and "A[//B\n       ^" in failed.err


def test_the_shell_explains(fork):
    twig = "*[/X]//*[//B]//C"
    plan = ask(fork.file, "match", twig, "--explain", "--method", "hr-join")["result"]
    assert (plan["subqueries"], plan["joins"]) == ([[0, 1], [0, 2, 3], [0, 2, 4]], [[0, 1], 2])
    assert fork.match_plan(twig, method="m-way")["joins"] == [0, 1, 2]
    assert [step["candidates"] for step in plan["steps"]] == [4, 1, 4, 1, 1]
    assert "from step 3" in run(fork.file, "match", twig, "--explain", "-k", 3).out


def test_dblp(make_db, data):
    db = make_db(data / "dblp/edges.csv.gz", data / "dblp/nodes.csv.gz")
    twig = 'author[contains("han")]/paper[/venue]//author'
    assert db.match_plan(twig)["start"] == 0  # There are fewer venues, but they are hubs.
    found = db.match(twig)
    assert costs(found) == [3] * 10
    assert all("han" in m.details[m.matches[0]].text.lower() for m in found)
    assert costs(db.match("venue//venue//venue", k=3)) == [8] * 3
    assert not db.match("paper/venue/paper/venue")
