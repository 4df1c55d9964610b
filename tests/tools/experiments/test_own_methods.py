import json
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import wgsdb
from support.graphs import grid_rows
from support.shell import ask, run
from wgsdb.tools import experiments
from wgsdb.tools.experiments import FAMILIES, Settings
from wgsdb.tools.experiments.cross_check import contradicts
from wgsdb.tools.experiments.trial import Trial

MODULE = """
def same(db, query):
    return query.ask(db, method="dnh")

def cheap(db, query):
    return query.ask(db)[0].cost - 1

def dear(db, query):
    return query.ask(db)[0].cost * 2

def boastful(db, query):
    return dear(db, query)

boastful.exact = True

def liar(db, query):
    return not query.ask(db)

def broken(db, query):
    return "a tree"
"""


@pytest.fixture
def file(make_db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own_methods.py").write_text(MODULE)
    yield make_db(grid_rows(8)).file
    sys.modules.pop("own_methods", None)


def rows_of(file, family, *words):
    return ask(file, "experiment", family, "--queries", 3, *words)["result"]["rows"]


def test_a_function_is_tabled_like_a_built_in_method(file):
    methods = "own_methods:same,dnh,own_methods:dear,exact"
    own, built_in, dear, _ = rows_of(file, "steiner", "--methods", methods)
    for name in ("pages", "misses_16", "edges", "quality", "pages_adjacency"):
        assert own[name] == built_in[name]
    assert (dear["quality"], dear["wrong"]) == (2, 0)


@pytest.mark.parametrize(
    ("family", "own", "ours"),
    [("steiner", "cheap", "exact"), ("steiner", "boastful", "exact"), ("reach", "liar", "bfs")],
)
def test_a_wrong_answer_is_caught(file, family, own, ours):
    words = "--methods", f"own_methods:{own},{ours}", "--queries", 3, "--json"
    outcome = run(file, "experiment", family, *words)
    assert outcome.status == 1
    assert "contradict" in outcome.err
    assert [row["wrong"] for row in json.loads(outcome.out)["result"]["rows"]] == [3, 0]


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("own_methods:missing", "cannot import own_methods:missing"),
        ("own_methods:broken", "a method returns a cost"),
        ("stra", "unknown method 'stra'"),
        ("star:epsilon", "NAME=VALUE"),
        ("star:epsilom=1", "epsilom"),
        ("star+nothing", "unknown index"),
    ],
)
def test_a_bad_method_is_an_error(file, method, message):
    outcome = run(file, "experiment", "steiner", "--queries", 1, "--methods", method)
    assert outcome.status == 1
    assert message in outcome.err


def test_options_reach_queries_and_indexes(file):
    methods = "exact,exact:weight=2 * weight,star:epsilon=0.5,k=2,blinks:block_size=2,blinks"
    plain, doubled, star, small, large = rows_of(file, "steiner", "--methods", methods)
    assert (doubled["cost"], doubled["quality"], doubled["wrong"]) == (2 * plain["cost"], 1, 0)
    assert star["method"] == "star:epsilon=0.5:k=2"
    assert small["index_bytes"] < large["index_bytes"]
    (shared,) = rows_of(file, "steiner", "--methods", "exact", "--options", "weight=2 * weight")
    assert shared["cost"] == doubled["cost"]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_saved_workload_runs_again(family, tmp_path):
    file, method = tmp_path / "queries.jsonl", [next(iter(FAMILIES[family].methods))]
    drawn = experiments.run(
        None, family, Settings(3, methods=method, nodes=50, graphs=2, save_workload=file)
    )
    again = experiments.run(None, family, Settings(methods=method, nodes=50, workload=file))
    assert len(file.read_text().splitlines()) == 3
    for name in ("asked", "edges", "answers"):
        assert [row[name] for row in drawn.queries] == [row[name] for row in again.queries]


def test_a_workload_keeps_its_sweep(file):
    words = "--methods", "exact", "--sweep", "terminals=2,4"
    drawn = rows_of(file, "steiner", *words, "--save-workload", "w.jsonl")
    again = rows_of(file, "steiner", *words, "--workload", "w.jsonl", "--seed", 9)
    assert [row["cost"] for row in drawn] == [row["cost"] for row in again]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("{", "line 2: not JSON"),
        ('{"call": "vacuum", "arguments": []}', "line 2: the call must be distance"),
        ('{"call": "distance"}', "line 2: a query is an object"),
        ('{"call": "distance", "arguments": [], "keyword": {}}', "unknown key 'keyword'"),
    ],
)
def test_a_bad_workload_names_its_line(tmp_path, line, message):
    file = tmp_path / "queries.jsonl"
    file.write_text('{"call": "distance", "arguments": [1, 2]}\n' + line)
    with pytest.raises(wgsdb.InputError, match=message):
        experiments.run(None, "distance", Settings(workload=file))


def test_workers_count_the_same(make_db):
    db = make_db(grid_rows(20))
    with ThreadPoolExecutor(2) as pool:
        here, there = (
            experiments.run(db, "distance", Settings(3, warm=True, buffers=[4], executor=executor))
            for executor in (None, pool)
        )
    assert [row["misses_4"] for row in here.rows] == [row["misses_4"] for row in there.rows]


@pytest.mark.parametrize(
    ("costs", "exact", "wrong"),
    [
        ([(1, 9), (3, 5), (3 + 4e-16, 5 - 1e-15)], True, False),
        ([(1, 9)], True, True),
        ([(1, 9)], False, False),
        ([(1, 9), (2, 6)], False, True),
    ],
)
def test_fronts_may_differ_by_rounding_alone(costs, exact, wrong):
    best = Trial("done", [(1, 9), (3, 5)], True)
    assert contradicts(Trial("done", costs, exact), best, FAMILIES["skyline"], {}) == wrong


def test_the_view_command_lists_arcs(make_db):
    file = make_db([("a", "b", 2), ("a", "c", 1), ("d", "a", 3)], directed=True).file
    assert [(arc["id"], arc["edge"]) for arc in ask(file, "view", "a")["result"]] == [
        ("c", 1),
        ("b", 0),
    ]
    assert run(file, "view", "a", "--backward").out.split() == ["d", "3"]
    assert run(file, "view", "a", "--avoid", "b,c", "--exempt", "b").out.split() == ["b", "2"]
