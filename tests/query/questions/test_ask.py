import math
import pickle
import random
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import wgsdb
from support.graphs import random_filters, random_model
from support.shell import ask, run

NAMES = ["Ada", "Bea Cole", "Dov", "Eli Finn", "Gus", "Hal", "Ivy Jo", "Kai", "Lu"]
LIBRARY = {
    "han": ("author", "Jiawei Han"),
    "yu": ("author", "Philip S. Yu"),
    "pei": ("author", "Jian Pei"),
    "zoe": ("author", "Zoë Will"),
    "hen": ("author", "Mark Hen"),
    "who": ("band", "The Who"),
    "p1": ("paper", "Mining frequent patterns"),
    "p2": ("paper", "How is clustering related to link analysis?"),
    "p3": ("paper", "A tribute to Jiawei Han and Jian Pei"),
    "p4": ("paper", "Interesting clustering"),
    "p5": ("paper", "KDD"),
    "kdd": ("venue", "KDD"),
    "tokyo": ("MediaType", "東京"),
    "X-17": ("band", ""),
    "far": ("author", "Robinson Crusoe"),
}
LINKS = "han,p1 pei,p1 pei,p2 yu,p2 zoe,p3 han,p4 zoe,p4 hen,p5 p5,yu who,zoe tokyo,who X-17,who"


@pytest.fixture
def library(make_db):
    """Its venue is a hub."""
    papers = ["p1", "p2", "p3", "p4", *(f"other{i}" for i in range(100))]
    edges = [*(tuple(row.split(",")) for row in LINKS.split()), *((p, "kdd") for p in papers)]
    return make_db(edges, [(id, {"kind": k, "text": text}) for id, (k, text) in LIBRARY.items()])


@pytest.mark.parametrize(
    ("question", "matches"),
    [
        ("How is Jiawei Han connected to Jian Pei?", {"Jiawei Han": "han", "Jian Pei": "pei"}),
        ("what links jiawei han and jian pei", {"jiawei han": "han", "jian pei": "pei"}),
        ("HOW IS JIAN PEI TIED TO THE WHO", {"JIAN PEI": "pei", "THE WHO": "who"}),
        ("Jiawei Han and Jian Pei", {"Jiawei Han": "han", "Jian Pei": "pei"}),
        ("Anything interesting on Han's ties to Philip Yu?", {"Han": "han", "Philip Yu": "yu"}),
        ("Does Pei Jian know Zoe Will?", {"Pei Jian": "pei", "Zoe Will": "zoe"}),
        ("From Jiawie Han to Jian Pie", {"Jiawie Han": "han", "Jian Pie": "pei"}),
        ("From Jiawei Hen to Mark Hen", {"Jiawei Hen": "han", "Mark Hen": "hen"}),
        ("Who knows The Who and X-17?", {"The Who": "who", "X-17": "X-17"}),
        ("Zoë Will と東京", {"Zoë Will": "zoe", "東京": "tokyo"}),
        ("the paper KDD and Jian Pei", {"KDD": "p5", "Jian Pei": "pei"}),
        ("KDD and Mark Hen", {"KDD": "kdd", "Mark Hen": "hen"}),
        ("Which media types does Zoe Will use?", {"media types": "tokyo", "Zoe Will": "zoe"}),
        ("Which authors know Philip Yu?", {"authors": "hen", "Philip Yu": "yu"}),
        ("Jian Pei on link analysis", {"Jian Pei": "pei", "link analysis": "p2"}),
        (
            "Jian Pei on frequent pattern mining",
            {"Jian Pei": "pei", "frequent pattern mining": "p1"},
        ),
        (
            "papers about clustering by Jiawei Han",
            {"papers": "p4", "clustering": "p4", "Jiawei Han": "han"},
        ),
        (
            'Who wrote "a tribute to jiawei han and jian pei"?',
            {"a tribute to jiawei han and jian pei": "p3"},
        ),
    ],
)
def test_mentions(library, question, matches):
    (answer,) = library.ask(question)
    assert list(answer.matches.items()) == list(matches.items())
    assert set(matches.values()) <= set(answer.nodes)


@pytest.mark.parametrize("seed", range(30))
def test_answers_against_every_set_of_nodes(make_db, seed):
    rng, model = random.Random(seed), random_model(seed, floats="inexact" if seed % 3 else None)
    for attrs, name in zip(model.nodes.values(), NAMES, strict=True):
        attrs["text"], attrs["kind"] = name, "thing"
    db = model.load(make_db)
    degree = Counter(end for edge in model.edges for end in (edge.source, edge.target))
    if not model.directed:
        degree.subtract(edge.source for edge in model.edges if edge.source == edge.target)
    for _ in range(10):
        filters = random_filters(rng) | rng.choice(
            [{}, {}, {"weight": "weight"}, {"weight": "toll"}]
        )
        graph = nx.MultiGraph()
        graph.add_nodes_from(node for node in model.nodes if model.admits(node, **filters))
        for edge, cost in model.usable(**filters):
            roots = (math.sqrt(degree[edge.source]) + math.sqrt(degree[edge.target])) / 2
            graph.add_edge(
                edge.source, edge.target, edge.id, weight=cost if "weight" in filters else roots
            )
        ids = rng.sample(list(model.nodes), rng.choice([2, 2, 3]))
        names = [model.nodes[id]["text"] for id in ids]
        found = db.ask(f"What joins {' and '.join(names)}?", 3, **filters)
        together = max(
            len(part.intersection(ids)) for part in [set(), *nx.connected_components(graph)]
        )
        if together < 2:
            assert not found and "nothing connects" in found.reason
            continue
        joined = list(found[0].matches.values())
        assert len(joined) == together
        assert found.skipped == [
            name for name, id in zip(names, ids, strict=True) if id not in joined
        ]
        for answer in found:
            tree = graph.edge_subgraph((e.source, e.target, e.id) for e in answer.edges)
            assert nx.is_tree(tree) and set(tree) == set(answer.nodes) >= set(joined)
            assert len(answer.edges) == len(tree.edges)
            assert all(tree.degree(node) > 1 for node in tree if node not in joined)
            assert answer.cost == pytest.approx(tree.size("weight"))
        assert [a.cost for a in found] == sorted(a.cost for a in found)
        assert all(set(a.nodes) != set(b.nodes) for a, b in combinations(found, 2))
        others = [node for node in graph if node not in joined]
        parts = (
            graph.subgraph([*joined, *more]) for n in range(8) for more in combinations(others, n)
        )
        least = min(nx.minimum_spanning_tree(p).size("weight") for p in parts if nx.is_connected(p))
        if together == 2 or "weight" in filters:
            assert found[0].cost == pytest.approx(least)
        assert least - 1e-9 <= found[0].cost <= 2 * least + 1e-9


def test_it_steers_round_hubs_unless_that_takes_too_many_nodes(library):
    question = "How is Zoe Will connected to Philip Yu?"
    assert set(library.ask(question)[0].nodes) == {"zoe", "p4", "han", "p1", "pei", "p2", "yu"}
    for keywords in ({"max_nodes": 5}, {"weight": "1"}, {"avoid": ["han"]}):
        (answer,) = library.ask(question, **keywords)
        assert "kdd" in answer.nodes and len(answer.nodes) == 5
    none = library.ask(question, max_nodes=4)
    assert not none and "max_nodes=4" in none.reason


def test_a_kind_is_the_closest_one_even_if_it_is_a_hub(make_db):
    edges = [("song", "rock"), ("song", "list"), ("list", "tune"), ("tune", "polka")]
    nodes = [(id, {"kind": "genre"}) for id in ("rock", "polka")]
    db = make_db([*edges, *((i, "rock") for i in range(400))], nodes)
    assert db.ask("Which genre is song?")[0].matches == {"genre": "rock", "song": "song"}


def test_a_few_words_of_a_text_may_be_the_kind_that_is_asked_for(make_db):
    texts = ["The Lacemaker by Johannes Vermeer", "The Milkmaid by Johannes Vermeer", "Mona Lisa"]
    nodes = [(i, {"kind": "painting", "text": text}) for i, text in enumerate(texts)]
    nodes += [(id, {"kind": "museum"}) for id in ("louvre", "rijks")]
    db = make_db([(0, "louvre"), (1, "rijks"), (2, "louvre")], nodes)
    found = db.ask("Which museums have paintings by Vermeer?", 5)
    pairs = {(answer.matches["paintings"], answer.matches["museums"]) for answer in found}
    assert pairs == {(0, "louvre"), (1, "rijks")}


def test_names_are_exempt_from_conditions_and_topics_are_not(library):
    assert library.ask("Jiawei Han and Jian Pei", through="kind == 'paper'")[0].matches
    found = library.ask("Jian Pei on clustering", through="id != @id", params={"id": "p2"})
    assert found[0].matches["clustering"] == "p4"
    assert library.ask("KDD and Mark Hen", avoid="kdd")[0].matches["KDD"] == "p5"


def test_parts_of_a_text_are_names(make_db):
    rows = [
        {"id": 1, "name": "Orly", "city": "Paris"},
        {"id": 2, "name": "Paris Hill Field", "city": "Maine"},
        {"id": 3, "name": "Heathrow", "city": "London"},
    ]
    db = make_db([(1, 4), (4, 3), (2, 3)], rows)
    assert db.ask("from Paris to London")[0].matches == {"Paris": 1, "London": 3}


def test_further_answers_differ_in_nodes(make_db):
    db = make_db("ann,bob ann,bob ann,x x,bob x,bob ann,y y,z z,bob")
    found = db.ask("Does Ann know Bob?", 9)
    assert [set(a.nodes) - {"ann", "bob"} for a in found] == [set(), {"x"}, {"y", "z"}]
    assert db.ask("Does Ann know Bob?").exact and not found.exact


def test_one_mention_gives_its_candidates(library):
    assert [answer.nodes for answer in library.ask("about clustering", 5)] == [["p4"], ["p2"]]
    assert len(library.ask("Which bands are there?", 5)) == 2


def test_what_is_left_out_is_shown(library):
    found = library.ask("Is Jiawei Han blorptastic, like Jian Pei or Robinson Crusoe?")
    assert found.skipped == ["blorptastic", "Robinson Crusoe"]
    assert found[0].ignored == ["Is", "blorptastic", "like", "or", "Robinson Crusoe"]
    assert str(found[0]).endswith("ignored: Is, blorptastic, like, or, Robinson Crusoe")
    assert pickle.loads(pickle.dumps(found)) == found
    assert "nothing connects" in library.ask("Jiawei Han and Robinson Crusoe").reason


@pytest.mark.parametrize("question", ["", "?!", "How is it related to that?", "zzz qqqq", "\ud800"])
def test_no_mention_is_no_error(library, make_db, question):
    for db in (library, make_db(), make_db("a,b")):
        found = db.ask(question)
        assert not found and "mentions no" in found.reason


WORDS = [word for _, text in LIBRARY.values() for word in text.split()]
WORDS += ["papers", "author", "band", "called", "on", "and", ",", '"', "(", "?", "X-17", "a+b", "ﬁ"]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=300)
@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=4), max_size=12), st.integers(1, 9))
def test_any_words_give_sound_answers(library, words, most):
    question = " ".join(words)
    found = library.ask(question, 2, most)
    assert found or found.reason
    for answer in found:
        assert len(answer.edges) + 1 == len(answer.nodes) <= most
        assert all(text in question and id in answer.nodes for text, id in answer.matches.items())


def test_bad_arguments(library):
    for arguments, message in [
        ((None,), "string"),
        (("x" * 1001,), "1,000 characters"),
        (("Han", 0), "k must"),
        (("Han", 1, 0), "max_nodes must"),
    ]:
        with pytest.raises(wgsdb.QueryError, match=message):
            library.ask(*arguments)
    with pytest.raises(TypeError, match="wehre"):
        library.ask("Han", wehre="1")
    assert library.ask("Jiawei Han and Jian Pei", timeout=0).stopped


def test_the_command(library):
    (answer,) = ask(library.file, "ask", "Is", "Jiawei Han near Jian Pei?", "--max-nodes", 3)[
        "result"
    ]
    assert answer["matches"] == {"Jiawei Han": "han", "Jian Pei": "pei"}
    assert answer["ignored"] == ["Is", "near"]
    assert "mentions no" in run(library.file, "ask", "why?").out


def test_of_equally_close_nodes_of_a_kind_the_one_nearest_to_the_connection_is_taken(make_db):
    """Both have a paper at each venue, and the hub is that of their joint paper."""
    links = "ann,joint bob,joint joint,hub ann,a bob,b a,small b,small"
    edges = [
        *(tuple(row.split(",")) for row in links.split()),
        *((f"p{i}", "hub") for i in range(100)),
    ]
    nodes = [(id, {"kind": "venue"}) for id in ("hub", "small")]
    nodes += [(id, {"kind": "author", "text": f"{id.title()} Lee"}) for id in ("ann", "bob")]
    (answer,) = make_db(edges, nodes).ask("Which venue links Ann Lee and Bob Lee?")
    assert set(answer.nodes) == {"ann", "bob", "joint", "hub"}
