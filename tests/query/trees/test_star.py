import itertools
import math
import random

import networkx as nx
import pytest

import wgsdb
from support.graphs import grid_rows, random_filters, random_model
from support.shell import ask
from support.trees import assert_tree, assert_trees, random_terminals


def graph_of(rows):
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(rows)
    return graph


def assert_locally_optimal(rows, answer, terminals, epsilon=0, node_costs=None):
    """No loose path can be replaced by a path that is cheaper by the factor 1 + epsilon."""

    def half(node):
        return node_costs[node] / 2 if node_costs else 0

    rows = [(a, b, weight + half(a) + half(b)) for a, b, weight in rows]
    tree = nx.Graph()
    tree.add_weighted_edges_from(rows[edge.id] for edge in answer.edges)
    assert nx.is_tree(tree) and set(terminals) <= set(tree)
    fixed = {node for node in tree if node in terminals or tree.degree(node) > 2}
    for a, b in itertools.combinations(fixed, 2):
        path = nx.shortest_path(tree, a, b)
        if not fixed & set(path[1:-1]):
            rest = nx.restricted_view(tree, path[1:-1], [(a, path[1])])
            starts = [("start", n, 10 - half(n)) for n in nx.node_connected_component(rest, a)]
            near = nx.shortest_path_length(graph_of(rows + starts), "start", weight="weight")
            least = min(near[n] - half(n) for n in nx.node_connected_component(rest, b)) - 10
            weight = nx.path_weight(tree, path, "weight") - half(a) - half(b)
            assert least == weight or least > weight / (1 + epsilon)


@pytest.mark.parametrize("seed", range(30))
def test_trees_are_valid_and_in_order(make_db, seed):
    rng, model = random.Random(seed), random_model(seed, edges=13)
    db = model.load(make_db)
    for _ in range(8):
        terminals, k = random_terminals(rng, model), rng.choice([1, 4, None])
        keywords = random_filters(rng) if rng.random() < 0.5 else {}
        keywords |= {
            "balance": rng.choice([0, 0, 0.3, 1]),
            "weight": rng.choice(["weight", "toll"]),
        }
        taxonomy = rng.choice([None, "x", ["y", "z"]])
        result = db.connect(terminals, k, method="star", taxonomy=taxonomy, **keywords)
        costs = assert_trees(model, result, terminals, k, **keywords)
        if costs and len(terminals) == 2 and not any(isinstance(t, list) for t in terminals):
            assert result[0].cost == pytest.approx(costs[0])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("epsilon", [0, 0.5])
def test_no_loose_path_can_be_improved(make_db, seed, epsilon):
    rng = random.Random(seed)
    rows = [(a, b, (w - 1) / (4 if seed % 2 else 1)) for a, b, w in grid_rows(9, seed)]
    rows += [(*rng.choices(range(81), k=2), rng.randint(0, 30)) for _ in range(10)]
    terminals = rng.sample(range(81), rng.choice([3, 6, 20, 30]))
    [tree] = make_db(rows).connect(terminals, method="star", epsilon=epsilon)
    assert_locally_optimal(rows, tree, terminals, epsilon)


@pytest.mark.parametrize("seed", range(6))
def test_no_loose_path_can_be_improved_when_edges_cost_the_same(make_db, seed):
    rng = random.Random(seed)
    rows = [(node, rng.randrange(node), 1) for node in range(1, 150)]
    rows += [(*rng.choices(range(150), k=2), 1) for _ in range(60)]
    db = make_db([(*row, {"kind": "is" if i < 149 else "near"}) for i, row in enumerate(rows)])
    for size in (2, 3, 4, 6, 8):
        terminals = rng.sample(range(150), size)
        [tree] = db.connect(terminals, method="star", taxonomy="is")
        assert_locally_optimal(rows, tree, terminals)


@pytest.mark.parametrize("seed", range(4))
def test_no_loose_path_of_a_large_tree_can_be_improved_with_node_costs(make_db, seed):
    rng, rows = random.Random(seed), grid_rows(12, seed)
    costs = {node: rng.randint(0, 9) for node in range(144)}
    terminals = rng.sample(range(144), 30)
    db = make_db(rows, [(node, {"cost": cost}) for node, cost in costs.items()])
    [answer] = db.connect(terminals, method="star", balance=0.5)
    assert_locally_optimal(rows, answer, terminals, node_costs=costs)


@pytest.mark.parametrize("seed", range(6))
def test_groups_and_node_costs_on_larger_graphs(make_db, seed):
    rng, model = random.Random(seed), random_model(seed, nodes=80, edges=220)
    db = model.load(make_db)
    for balance in (0, 0.3, 1):
        terminals = [
            rng.sample(list(model.nodes)[:50], rng.randint(3, 6)) for _ in range(9 + 4 * seed)
        ]
        trees = db.connect(terminals, 5, method="star", balance=balance)
        assert len(trees) == 5
        for tree in trees:
            assert_tree(model, tree, terminals, balance)


def test_epsilon_refuses_a_small_gain(make_db):
    db = make_db("a,b,10 a,m,4 m,b,4")
    costs = [db.connect(["a", "b"], method="star", epsilon=e)[0].cost for e in (0, 0.25, 0.3)]
    assert costs == [8, 8, 10]


@pytest.mark.parametrize("epsilon", [-1, math.nan, math.inf, "0.1"])
def test_a_bad_epsilon_is_refused(make_db, epsilon):
    with pytest.raises(wgsdb.QueryError, match="epsilon must be"):
        make_db("a,b,1").connect(["a", "b"], method="star", epsilon=epsilon)


def test_a_leaf_moves_to_the_cheapest_member_of_its_group(make_db):
    db = make_db("a,near,9 a,m,1 m,n,1 n,far,1")
    assert db.connect(["a", ["near", "far"]], method="star")[0].cost == 3


@pytest.mark.parametrize("directed", [True, False])
def test_the_first_tree_climbs_the_taxonomy(make_db, directed):
    rows = [("cat", "animal"), ("dog", "animal")]
    edges = [(*row, 2, {"kind": "is"}) for row in rows] + [("cat", "dog", 1, {"kind": "fears"})]
    db = make_db([*edges, ("dog", "bone", 1, {"kind": "eats"})], directed=directed)

    def cost(*terminals, **options):
        return db.connect(terminals, method="star", **options)[0].cost

    assert cost("cat", "dog", epsilon=100) == 1
    assert cost("cat", "dog", epsilon=100, taxonomy="is") == 4
    assert cost("cat", "dog", taxonomy="is") == 1
    assert cost("cat", "bone", taxonomy="is") == 2
    words = "connect cat dog --method star --taxonomy is --epsilon 100"
    assert ask(db.file, *words.split())["result"][0]["cost"] == 4


def test_further_trees_are_found_behind_a_bridge(make_db):
    db = make_db("a,m,1 m,n,1 m,n,2 m,n,3 m,x,2 x,n,2 n,b,1")
    for k in (10, None):
        assert [tree.cost for tree in db.connect(["a", "b"], k, method="star")] == [3, 4, 5, 6]


def test_nearby_terminals_read_only_their_surroundings(make_db):
    db = make_db([*grid_rows(100), ("x", "y", 1)])
    with db.measure() as io:
        assert db.connect([5050, 5054, 5352], method="star")
        assert not db.connect([5050, "x", 17], method="star")
    assert io.nodes < 500


def test_a_timeout_gives_a_valid_tree_or_none(make_db):
    db, terminals = make_db(grid_rows(100)), random.Random(0).sample(range(10_000), 2000)
    assert db.connect(terminals, method="star", timeout=0).stopped
    result = db.connect(terminals, 10**6, method="star", timeout=0.3)
    assert result.stopped
    for answer in result[:3]:
        tree = nx.Graph((edge.source, edge.target) for edge in answer.edges)
        assert nx.is_tree(tree) and set(terminals) <= set(tree)
