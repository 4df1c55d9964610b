"""Keywords as people type them, errors, limits, the shell and real data."""

import csv
import gzip
import pickle
import re
from itertools import combinations

import networkx as nx
import pytest

import wgsdb
from support.graphs import grid_rows
from support.shell import ask, run
from wgsdb.query.keyword import driver as solver
from wgsdb.query.keyword import tradeoffs

PLACES = {
    "ZRH": ("airport", "Zürich Flughafen"),
    "ORD": ("airport", "Chicago O'Hare"),
    "AKL": ("airport", "Auckland, New Zealand"),
    "NRT": ("airport", "成田国際空港 東京"),
    "zh": ("city", "ZURICH Bahnhofstraße"),
    "nz": ("rdf:Country", "Zealand is new at 12:30"),
    "cpp": ("book", "The C++ Programming Language 1985"),
    "c": ("book", "The C Programming Language"),
}


@pytest.fixture
def places(make_db):
    nodes = [(id, {"kind": kind, "text": text}) for id, (kind, text) in PLACES.items()]
    return make_db("ZRH,ORD,7 ORD,AKL,13 ZRH,NRT,9 ZRH,zh,1 AKL,nz,1 cpp,c,2", nodes)


def with_text(**texts):
    return [(id, {"text": text}) for id, text in texts.items()]


@pytest.mark.parametrize(
    ("keyword", "ids"),
    [
        ("zurich", "ZRH zh"),
        ("ZÜRICH", "ZRH zh"),
        ("zuric", ""),
        ("bahnhofstrasse", "zh"),
        ("o’hare", "ORD"),
        ("C++", "cpp"),
        ("c", "c"),
        ("東京", "NRT"),
        ("国際空港", "NRT"),
        ("京東", ""),
        ("new zealand", "AKL"),
        ("Zü*", "ZRH zh"),
        ("new z*", "AKL"),
        ("city:zurich", "zh"),
        ("Airport:z*", "ZRH AKL"),
        ('airport:"new zealand"', "AKL"),
        ("rdf:Country:zealand", "nz"),
        ("12:30", "nz"),
        (1985, "cpp"),
    ],
)
def test_find_takes_text_as_people_type_it(places, keyword, ids):
    assert sorted(node.id for node in places.find(keyword)) == sorted(ids.split())


def test_find_and_words_take_a_limit(places):
    assert places.find("zurich", limit=1) == places.find("zurich")[:1]
    assert places.words("Z", 5) in (["zurich", "zealand"], ["zealand", "zurich"])
    assert places.words("c", limit=None)[0] in {"c", "c++", "chicago"}
    assert len(places.words(limit=3)) == 3
    with places.write() as tx:
        tx.update_node("ORD", text="zoo zoo zoo")
    assert places.words("z")[0] == "zoo"
    assert places.words("chi") == []


def test_one_string_is_split_at_spaces_outside_quotes(places):
    best = places.search('airport:zürich & “new zealand” airport:"chicago o\'hare"')[0]
    assert best.matches == {
        "airport:zürich": "ZRH",
        "new zealand": "AKL",
        "airport:chicago o'hare": "ORD",
    }
    assert (best.cost, type(best.cost)) == (40, int)
    assert best.to_dict()["matches"] == best.matches
    assert pickle.loads(pickle.dumps(best)) == best


@pytest.mark.parametrize(
    ("keyword", "hint"),
    [
        ("zurick", "'zurich'"),
        ("chciago", "'chicago'"),
        ("new zeeland", "'new zealand'"),
        ("city:zurih", "'city:zurich'"),
    ],
)
def test_an_unknown_keyword_is_named_with_near_spellings(places, keyword, hint):
    with pytest.raises(wgsdb.NotFound, match=re.escape(f"{keyword!r}; did you mean {hint}?")):
        places.search(["auckland", keyword], k=None)


@pytest.mark.parametrize(
    ("keywords", "options", "message"),
    [
        ([], {}, "empty"),
        (' "" - ', {}, "empty"),
        (["zurich", "*"], {}, "no letter or digit"),
        ([None], {}, "must be text"),
        (None, {}, "a string or a list"),
        ([f"w{n}" for n in range(17)], {}, "at most 16 keywords"),
        ("zurich", {"k": 0}, "k must be"),
        ("zurich", {"objective": "best"}, "unknown objective"),
        ("zurich", {"method": "star"}, "unknown method"),
        ("zurich", {"missing": "drop"}, "unknown missing"),
        ("zurich", {"max_memory": 0}, "max_memory must be"),
        ("zurich", {"method": "content-hubs"}, "no hubs index"),
        ("zurich", {"balance": float("nan")}, "balance must be"),
    ],
)
def test_a_bad_query_says_why(places, keywords, options, message):
    with pytest.raises(wgsdb.QueryError, match=message):
        places.search(keywords, **options)


def test_every_unknown_keyword_is_named_or_skipped(places):
    with pytest.raises(wgsdb.NotFound, match=r"'zurick' \(did you mean 'zurich'\?\) or 'atlantis'"):
        places.search("zurick chicago atlantis")
    for call in (places.search, places.search_tradeoffs):
        found = call("zurich zurick chicago atlantis", missing="skip")
        assert (list(found), found.skipped) == (
            list(call("zurich chicago")),
            ["zurick", "atlantis"],
        )
        none = call("atlantis", missing="skip")
        assert (list(none), none.skipped, none.exact) == ([], ["atlantis"], True)
        assert "'atlantis'" in none.reason
    trees = places.search("zurich chicago atlantis", objective="tree", missing="skip")
    assert (trees[0].cost, trees.skipped) == (7, ["atlantis"])
    assert places.search("zurich chicago", avoid="ORD", missing="skip").skipped == ["chicago"]
    reply = ask(places.file, "search", "zurich", "chicago", "atlantis", "--missing", "skip")
    assert reply["result"][0]["matches"] == {"zurich": "ZRH", "chicago": "ORD"}


def test_huge_options_mean_no_limit(places):
    huge = {"max_memory": 10**30, "timeout": 10**30}
    for method in ("auto", "connection", "exhaustive"):
        assert len(places.search("zurich chicago", 10**30, method=method, **huge)) == 2
    assert len(places.search("zurich", 10**30)) == len(places.find("zurich", 10**30)) == 2
    assert places.search_tradeoffs("zurich chicago", **huge).exact


def test_a_database_without_text_says_so(make_db):
    for db in (make_db(), make_db("a,b,1")):
        assert db.find("a") == db.words() == db.spellings("a") == []
        with pytest.raises(wgsdb.NotFound, match="has text"):
            db.search("a b")


def test_keywords_in_different_components_have_no_answer(places):
    for found in (places.search("zurich c++"), places.search_tradeoffs("zurich c++")):
        assert (list(found), found.exact) == ([], True)
        assert "nothing connects 'zurich', 'c++'" in found.reason


def test_negative_costs_are_refused(make_db):
    db = make_db("a,b,2 b,c,-1", with_text(a="red", b="blue"))
    with pytest.raises(wgsdb.QueryError, match="negative"):
        db.search("red blue")
    assert db.search("red blue", low=0)[0].cost == 2
    assert db.search("red blue", objective="node")[0].cost == 2


def test_large_whole_costs_stay_exact(make_db):
    rows = [("hub", f"n{n}", 10**14 + n * 7 % 20) for n in range(20)] + [("hub", "r", 10**14)]
    db = make_db(rows, with_text(r="red", **{f"n{n}": "blue" for n in range(20)}))
    assert [a.cost - 2 * 10**14 for a in db.search("red blue", k=4)] == [0, 1, 2, 3]


def test_the_papers_two_teams_rank_by_each_objective(make_db):
    texts = {"jack": "db", "sarah": "ir", "ann": "db", "bob": "ir"}
    costs = {"david": 10, "mia": 4}
    nodes = [(n, {"text": texts.get(n, ""), "cost": costs.get(n, 1)}) for n in texts | costs]
    db = make_db(
        "jack,david,1 david,sarah,1 jack,colleen,10 colleen,sarah,10 ann,mia,2 mia,bob,2", nodes
    )
    for objective, expected in {"edge": [2, 4], "node": [3, 6], "combined": [5, 7]}.items():
        assert [answer.cost for answer in db.search("db ir", objective=objective)] == expected
    front = db.search_tradeoffs("db ir")
    assert [answer.cost for answer in front] == [(2, 12), (4, 6), (20, 3)]
    assert str(front[1]).startswith("edge cost 4, node cost 6, 2 edges")


def test_the_tree_objective_counts_a_shared_edge_once(make_db):
    rows = "a,b,7 b,c,7 a,c,7 a,h,4 b,h,4 c,h,4"
    db = make_db(rows, with_text(a="red", b="green", c="blue"))
    assert [answer.cost for answer in db.search("red green blue")] == [21]
    trees = db.search("red green blue", k=4, objective="tree")
    assert [tree.cost for tree in trees] == [12, 14, 14, 14]
    assert trees[0].matches == {"red": "a", "green": "b", "blue": "c"}


@pytest.mark.parametrize("weight", [1, 0.1, 0])
def test_ties_around_a_hub_are_not_enumerated(make_db, weight):
    words = ["red", "green", "blue", "gold"]
    db = make_db(
        [("hub", n, weight) for n in range(8000)],
        [(n, {"text": words[n % 4]}) for n in range(8000)],
    )
    found = db.search(words)
    assert found.exact
    assert [answer.cost for answer in found] == pytest.approx([12 * weight] * 10)
    assert found.stats["work"] < 500 * 8000


def test_near_answers_read_little_of_a_large_graph(make_db):
    texts = dict.fromkeys(range(0, 22500, 10), "common") | {11_325: "rare", 11_478: "near"}
    db = make_db(grid_rows(150), [(n, {"text": text}) for n, text in texts.items()])
    with db.measure() as io:
        assert db.search("rare near").exact
    assert io.nodes < 1000
    with db.measure() as io:
        assert len(db.search("rare common")) == 10
    assert io.nodes < 22_500 // 2


def test_a_timeout_keeps_what_was_found(make_db, monkeypatch):
    words = [f"w{n}" for n in range(4)]
    rows = [(a, b, 1 + (a * b) % 7) for a in range(400) for b in (a * 7 % 400, a * 13 % 400, a + 1)]
    db = make_db(rows, [(n, {"text": words[n % 4]}) for n in range(400)])
    for found in (db.search(words, timeout=0), db.search_tradeoffs(words, timeout=0)):
        assert (found.stopped, found.exact, list(found)) == (True, False, [])
    best, branch = db.search(words), solver.branch

    def branch_until_there_are_answers(bounds, known, *rest):
        finished = branch(bounds, known, *rest)
        if known:
            raise wgsdb.Timeout
        return finished

    monkeypatch.setattr(solver, "branch", branch_until_there_are_answers)
    found = db.search(words, timeout=1000)
    assert (found.stopped, found.exact, len(found)) == (True, False, 10)
    assert [answer.cost for answer in found] == sorted(answer.cost for answer in found)
    assert all(ours.cost >= least.cost for ours, least in zip(found, best, strict=True))


def test_exact_stops_at_its_memory_limit_and_auto_goes_on(make_db):
    db = make_db(grid_rows(8), [(n, {"text": ["red", "blue"][n % 2]}) for n in range(0, 64, 3)])
    with pytest.raises(wgsdb.QueryError, match="use method 'auto'"):
        db.search("red blue", method="exact", max_memory=1)
    with db.measure() as io:
        found = db.search("red blue", max_memory=1)
    assert (len(found), found.exact, io.methods) == (10, False, ["exact", "connection", "swaps"])


def test_tradeoffs_admit_when_they_gave_up_the_proof(make_db, monkeypatch):
    monkeypatch.setattr(tradeoffs, "MOST_PER_CORNER", 1)
    nodes = [*with_text(a="red", b="blue", c="blue"), ("m", {"cost": 9})]
    db = make_db("a,m,1 m,b,1 a,c,9", nodes)
    rough, proven = (db.search_tradeoffs("red blue", method=m) for m in ("auto", "exact"))
    assert (rough.exact, proven.exact) == (False, True)
    assert [a.cost for a in rough] == [a.cost for a in proven] == [(2, 11), (9, 2)]


def test_the_shell_searches_and_finds(places):
    reply = ask(places.file, "search", "zurich", "new zealand", "-k", 1, "--io")
    assert reply["result"][0]["matches"] == {"zurich": "ZRH", "new zealand": "AKL"}
    assert reply["io"]["by_structure"]["keyword"] > 0
    assert ask(places.file, "tradeoffs", "zurich", "chicago")["result"][0]["cost"] == [7, 2]
    assert [node["id"] for node in ask(places.file, "find", "new", "zealand")["result"]] == ["AKL"]
    assert "did you mean 'zurich'?" in run(places.file, "find", "zurick").out
    unknown = run(places.file, "search", "zurick")
    assert unknown.status == 1
    assert "did you mean 'zurich'?" in unknown.err


def test_dblp_top_ten_agree_with_networkx_with_and_without_hubs(data, tmp_path):
    file, words = tmp_path / "dblp.wgs", ["skyline", "wavelet", "faloutsos"]
    edges, nodes = data / "dblp/edges.csv.gz", data / "dblp/nodes.csv.gz"
    assert run(file, "load", edges, "--nodes", nodes).status == 0
    with gzip.open(edges, "rt") as lines:
        graph = nx.Graph((row["source"], row["target"]) for row in csv.DictReader(lines))
    with gzip.open(nodes, "rt", encoding="utf-8") as lines:
        texts = {
            row["id"]: re.findall(r"\w+", row["text"].lower()) for row in csv.DictReader(lines)
        }
    first, second, third = ([id for id in texts if word in texts[id]] for word in words)
    far = {id: nx.single_source_shortest_path_length(graph, id) for id in third}
    plain = ask(file, "search", *words, "-k", 10, "--io")
    costs = [answer["cost"] for answer in plain["result"]]
    triples = (
        (far[c][a] + far[c][b], a, b) for c in third for a in first for b in second
    )  # The third side is at least 0, so only these can be among the best.
    best = sorted(
        two + nx.shortest_path_length(graph, a, b) for two, a, b in triples if two <= costs[-1]
    )
    assert run(file, "index", "hubs").status == 0
    indexed = ask(file, "search", *words, "-k", 10, "--io")
    assert ("hubs" in plain["io"]["methods"], "hubs" in indexed["io"]["methods"]) == (False, True)
    for reply in (plain, indexed):
        assert reply["exact"]
        assert [answer["cost"] for answer in reply["result"]] == best[:10]
        for answer in reply["result"]:
            inside = nx.Graph((edge["source"], edge["target"]) for edge in answer["edges"])
            pairs = combinations(answer["matches"].values(), 2)
            assert answer["cost"] == sum(nx.shortest_path_length(inside, *pair) for pair in pairs)
