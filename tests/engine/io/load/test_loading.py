"""The report, bad rows, merging and loading twice."""

import itertools
import math
import random
import sys
import threading
from collections import defaultdict
from subprocess import PIPE, Popen

import pytest

import wgsdb
from support.graphs import parse_rows
from support.loading import notes, triples
from support.shell import ask, run
from wgsdb.io.load import source

PARALLEL = "a,m,9 a,m,2 m,a,6 m,b,3 m,c,4 b,c,8"


def test_the_report(load):
    _, report = load(
        "from,to,km\na,b,1\nb,a,2\nc,c,3\nc,d,4\n", "id,name\na,Ann\nb,Bo\nb,Bob\nz,\n"
    )
    counts = report.nodes, report.edges, report.loops, report.parallel, report.missing_nodes
    assert counts == (5, 4, 1, 1, 2)
    assert [(table.role, table.rows, table.columns) for table in report.tables] == [
        ("nodes", 4, {"name": "text"}),
        ("edges", 4, {"km": "int"}),
    ]
    assert "such as 'c', 'd'" in notes(report)
    assert "1 of the rows name a node that was there already" in notes(report)
    assert "5 nodes and 4 undirected edges (1 loop, 1 parallel edge, 2 missing" in str(report)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("c,d,far", "line 25, column 'weight': 'far' is not a number"),
        ("c,d,nan", "line 25, column 'weight': 'nan' is not a finite number"),
        ("c,d,1e999", "line 25, column 'weight': '1e999' is not a finite number"),
        ("c,,1", "line 25, column 'target': the id is empty"),
        ("c,d", "line 25: expected 3 cells but found 2"),
        ("c,d,1,5", "line 25: expected 3 cells but found 4"),
        ('"c,d,1', "line 25: the quote that opens '\"c' is not closed"),
        ('"c" x,d,1', "line 25: the quote that opens"),
    ],
)
def test_a_bad_row_is_placed_and_changes_nothing(make_db, save, small_blocks, row, words):
    good = "a,b,1\n" * 10
    path = save(f'source,target,weight\n"two\nlines",b,1\n\n{good}{good}{row}\n{good}')
    db = make_db("x,y,1")
    threads = threading.active_count()
    with pytest.raises(wgsdb.InputError) as error:
        db.load(path)
    assert f"{path}, {words}" in str(error.value)
    assert (triples(db), threading.active_count()) == ([("x", "y", 1)], threads)
    report = db.load(path, skip_bad=True)
    assert (report.skipped, report.edges, report.nodes) == (1, 31, 3)
    assert words in report.bad_rows[0]


def test_the_first_fault_is_the_one_told(load):
    with pytest.raises(wgsdb.InputError, match="line 3, column 'weight'"):
        load("source,target,weight\na,b,1\na,b,x\na,b\n,b,1\n")


@pytest.mark.parametrize("line", ["x" * 5000, '"' + "x\n" * 2500])
def test_a_line_past_the_limit_is_refused(load, small_blocks, monkeypatch, line):
    monkeypatch.setattr(source, "MAX_LINE_BYTES", 1000)
    with pytest.raises(wgsdb.InputError, match=r"line 3.*at most"):
        load(f"source,target\na,b\n{line},b\n", delimiter=",")


def test_what_is_not_a_table_is_refused(make_db, load, tmp_path):
    db = make_db()
    with pytest.raises(wgsdb.NotFound, match="no file"):
        db.load(tmp_path / "absent.csv")
    for given in (tmp_path, db.file, 7, {"a": "b"}, None):
        with pytest.raises(wgsdb.InputError):
            db.load(given)
    for text in ("a\nb\n", "<html>\n<a b>\n", "target,km\nb,1\n"):
        with pytest.raises(wgsdb.InputError):
            load(text)


@pytest.mark.parametrize(
    "options",
    [
        {"merge": "mean"},
        {"format": "cvs"},
        {"encoding": "klingon"},
        {"delimiter": "::"},
        {"order": "best"},
    ],
)
def test_a_wrong_option_is_named(load, options):
    with pytest.raises(wgsdb.InputError, match=next(iter(options))):
        load("a,b\n", **options)


def test_a_dry_run_reads_the_first_rows_and_stores_nothing(make_db, save):
    db = make_db()
    report = db.load(save("a,b,1\n" * 1500 + "bad\n"), dry_run=True)
    assert (report.dry_run, report.edges, db.info()["edges"]) == (True, 1000, 0)
    assert db.load(itertools.repeat((1, 2)), dry_run=True).edges == 1000


def test_merging_keeps_the_lightest_of_parallel_edges(make_db):
    assert make_db(PARALLEL).distance("a", "b") == 5
    db = make_db()
    report = db.load(parse_rows(PARALLEL), merge="min")
    assert (report.edges, report.merged, report.parallel) == (4, 2, 0)
    assert [edge.id for edge in db.edges()] == [1, 3, 4, 5]
    assert [path.cost for path in db.paths("a", "b")] == [5, 14]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("merge", [None, "min", "max", "sum"])
@pytest.mark.parametrize("scale", [1, 0.25])
def test_merging_and_counting_agree_with_a_dict(make_db, directed, merge, scale):
    rng = random.Random(1)
    weights = [None, *(scale * weight for weight in range(-2, 5))]
    rows = [(rng.randrange(8), rng.randrange(8), rng.choice(weights), {"n": n}) for n in range(90)]
    db = make_db(rows[:20], directed=directed)
    report = db.load(rows[20:], merge=merge)
    groups = defaultdict(list)
    for n, (a, b, weight, _) in enumerate(rows):
        groups[(a, b) if directed else frozenset((a, b))].append((weight, n))
    if merge is None:
        assert report.loops == sum(a == b for a, b, *_ in rows[20:])
        assert report.parallel == sum(n >= 20 for group in groups.values() for _, n in group[1:])
        return
    expected = {}
    for group in groups.values():
        valued = [edge for edge in group if edge[0] is not None] or group[:1]
        if merge == "sum" and len(valued) > 1:
            valued = [(sum(weight for weight, _ in valued), valued[0][1])]
        weight, n = (max if merge == "max" else min)(valued, key=lambda edge: edge[0])
        expected[n] = weight
    assert {edge.attrs["n"]: edge.weight for edge in db.edges()} == expected
    assert {edge.id for node in range(8) for edge in db.edges(node)} == set(expected)
    assert (db.info()["edges"], report.merged) == (len(groups), 90 - len(groups))


@pytest.mark.parametrize("weight", [2**62, 1e308])
def test_a_sum_that_overflows_is_refused(make_db, weight):
    with pytest.raises(wgsdb.InputError, match="too large to sum"):
        make_db([(1, 2, weight)] * 2, merge="sum")


def test_a_second_load_adds_to_the_graph(make_db):
    db = make_db("a,b,1", [("a", {"text": "old", "size": 1})], directed=True)
    with pytest.raises(wgsdb.InputError, match="database is directed and these edges are undir"):
        db.load([("b", "c")], directed=False)
    report = db.load([("b", "c", 0.5)], [("a", {"text": "new"})])
    assert (report.nodes, report.edges, report.directed) == (1, 1, True)
    assert (db.distance("a", "c"), db.distance("c", "a")) == (1.5, math.inf)
    assert (db.node("a").text, db.node("a").attrs) == ("new", {"size": 1})


def test_zero_is_a_weight(load):
    db, report = load("a,b,0\nb,c,0\na,c,5\nc,d,2\n")
    assert (report.edges, db.path("a", "d").nodes, db.distance("a", "d")) == (4, list("abcd"), 2)


def test_long_names_come_back_whole(load):
    one, two = "x" * 600 + "1", "x" * 600 + "2"
    db, report = load(f"{one},m,2\nm,{two},3\n")
    assert (report.nodes, report.edges) == (3, 2)
    assert (db.path(one, two).nodes, db.distance(one, two)) == ([one, "m", two], 5)


WATCHER = """
import sys, wgsdb
with wgsdb.open(sys.argv[1], readonly=True) as db:
    print(db.info()["edges"], flush=True)
    input()
    print(db.distance("n0", "n200000"))
"""


def test_growth_disturbs_no_reader(make_db, save):
    db = make_db()
    command = [sys.executable, "-c", WATCHER, db.file]
    with Popen(command, stdin=PIPE, stdout=PIPE, text=True) as other:
        assert other.stdout.readline() == "0\n"
        db.load(nodes=["n0", "n1"])
        scan = db.nodes()
        assert next(scan).id == "n0"
        db.load(save("".join(f"n{i},n{i + 1},{1 + i % 7}\n" for i in range(200_000))))
        assert int(other.communicate("\n")[0]) == db.distance("n0", "n200000") == 799_994
    assert (db.info()["nodes"], db.info()["edges"]) == (200_001, 200_000)
    assert [node.id for node in scan] == ["n1"]


def test_the_command(tmp_path, save):
    file, edges = tmp_path / "g.wgs", save("x;y;3;9\ny;z;oops;8\ny;x;2;7\n")
    words = (file, "load", edges, "--columns", "from,to,km,n", "--weight", "km")
    failed = run(*words)
    assert (failed.status, "line 2, column 'km': 'oops'" in failed.err) == (1, True)
    assert "Dry run" in run(*words, "--skip-bad", "--dry-run").out
    nodes = save("x,Ex,Why\n")
    result = ask(*words, "--skip-bad", "--merge", "sum", "--nodes", nodes, "--text", "3")["result"]
    assert (result["edges"], result["merged"], result["skipped"]) == (1, 1, 1)
    with wgsdb.open(file) as db:
        assert (triples(db), db.node("x").text) == ([("x", "y", 5)], "Why")
    assert run(file, "load").status == 2
