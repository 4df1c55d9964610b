"""Graphs too large to enumerate, against Dreyfus and Wagner's recurrence."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest

import wgsdb
from support.graphs import Model, Row, grid_rows, random_model
from support.trees import as_groups, assert_tree
from wgsdb.planning.filters import view
from wgsdb.query.trees.solver import tuning
from wgsdb.query.trees.solver.local_search.anneal import anneal
from wgsdb.query.trees.solver.local_search.rooted import RootedTree
from wgsdb.query.trees.solver.neighbourhood import Region
from wgsdb.query.trees.solver.schedule import descend


def optimum(model, terminals, balance=0):
    ids = list(model.nodes)
    own = np.array([balance * model.nodes[id]["cost"] for id in ids])
    far = np.where(np.eye(len(ids)), 0, np.inf)  # From row to column, less the row's own cost.
    for a, b, cost, _ in model.arcs(directed=False):
        i, j = ids.index(a), ids.index(b)
        far[i, j] = min(far[i, j], (1 - balance) * cost + own[j])
    for via in range(len(ids)):
        far = np.minimum(far, far[:, [via]] + far[via])
    groups = as_groups(terminals)
    best = np.full((1 << len(groups), len(ids)), np.inf)
    for i, group in enumerate(groups):
        best[1 << i] = np.where([id in group for id in ids], own, np.inf)
    for mask in range(1, len(best)):
        parts = np.array([part for part in range(1, mask) if part & mask == part], int)
        merged = (best[parts] + best[mask ^ parts] - own).min(axis=0, initial=np.inf)
        best[mask] = (np.minimum(best[mask], merged)[:, None] + far).min(axis=0)
    return best[-1].min()


def knotty_model(seed):
    """Nearly equal weights leave the reductions and the dual ascent the most to miss."""
    rng = random.Random(seed)
    if seed % 4 == 0:
        return random_model(seed, nodes=50, edges=110)
    if seed % 4 == 1:
        pairs = [row[:2] for row in grid_rows(8)]
    else:
        pairs = [(a, a ^ 1 << bit) for a in range(64) for bit in range(6) if a >> bit & 1]
    draw = (lambda: 1 + rng.random() / 3) if seed % 3 else (lambda: rng.randint(4, 5))
    rows = [Row(id, *pair, {"weight": draw(), "kind": "x"}) for id, pair in enumerate(pairs)]
    return Model({node: {"cost": rng.randint(0, 3)} for node in range(64)}, rows, False)


def hypercube(dimensions):
    """Half of its nodes as terminals make a problem that no bound here settles."""
    nodes = range(1 << dimensions)
    rows = [(a, a ^ 1 << bit, 1) for a in nodes for bit in range(dimensions) if a >> bit & 1]
    return rows, [node for node in nodes if node.bit_count() % 2]


@pytest.mark.parametrize("seed", range(24))
def test_tables_give_the_optimum_and_a_start_for_ranking(make_db, monkeypatch, seed):
    model, rng = knotty_model(seed), random.Random(seed)
    db, ids = model.load(make_db), list(model.nodes)[:33]
    for sizes in ([1], [1, 2, 3]):
        terminals = [rng.sample(ids, rng.choice(sizes)) for _ in range(rng.randint(2, 8))]
        costs = []
        for edges in (math.inf, 0):
            monkeypatch.setattr(tuning, "TABLED_EDGES", edges)
            trees = db.connect(terminals, k=3, method="exact")
            costs.append([tree.cost for tree in trees])
        assert trees.exact
        assert costs[1] == pytest.approx(costs[0])
        assert min(costs[1], default=math.inf) == pytest.approx(optimum(model, terminals))
        for tree in trees:
            assert_tree(model, tree, terminals, 0)


@pytest.mark.parametrize("seed", range(36))
def test_optimum_is_proven_or_bounded(make_db, seed):
    model, rng = knotty_model(seed), random.Random(seed)
    db, ids = model.load(make_db), list(model.nodes)[:33]
    for balance, sizes in itertools.product((0, 0.5), ([1], [1, 2, 3])):
        terminals = [rng.sample(ids, rng.choice(sizes)) for _ in range(rng.randint(3, 8))]
        least = optimum(model, terminals, balance)
        proven = db.connect(terminals, method=rng.choice(["auto", "exact"]), balance=balance)
        if least == math.inf:
            assert not proven
            continue
        assert_tree(model, proven[0], terminals, balance)
        assert proven.exact
        assert proven[0].lower_bound == proven[0].cost == pytest.approx(least)
        (star,) = db.connect(terminals, method="star", balance=balance, bound=True)
        assert star.lower_bound <= least + 1e-9
        if seed < 8:  # With no memory for states, or to read on once the terminals are joined.
            (rough,) = db.connect(terminals, balance=balance, max_memory=1)
            assert_tree(model, rough, terminals, balance)
            assert rough.lower_bound <= least + 1e-9
            assert rough.cost <= star.cost


@pytest.mark.parametrize("seed", range(12))
def test_local_search_leaves_no_move_that_gains(make_db, seed):
    rng = random.Random(seed)
    rows = [(a, b, rng.randint(0, 30)) for a, b, _ in grid_rows(11)]
    rows += [(a, a + 12, rng.randint(0, 40)) for a in range(108)]
    graph, terminals = nx.Graph(), rng.sample(range(121), 16)
    graph.add_weighted_edges_from(rows)
    with make_db(rows)._read() as reader:
        stored = view(reader, {})
        region = Region(stored, [[stored.tables.number(id)] for id in terminals], ())
        region.grow(1e9, math.inf)
        instance = region.instance(1e9)
        poor, rooted = RootedTree(instance.perturbed(1)), RootedTree(instance)
        poor.grow(0)
        rooted.load(poor.solution())
        *_, found = descend(rooted)
        tree = graph.edge_subgraph(rows[id][:2] for id in region.edge_ids(region.edges_of(found)))
    assert nx.is_tree(tree)
    assert tree.size("weight") == found.cost
    for node in graph.nodes - tree.nodes:
        grown = graph.subgraph([*tree, node])
        if grown.degree(node):
            assert nx.minimum_spanning_tree(grown).size("weight") >= found.cost
    keys = {node for node in tree if node in terminals or tree.degree(node) > 2}
    for key in keys:
        ways = [way for end, way in nx.shortest_path(tree, key).items() if end in keys - {key}]
        paths = [way for way in ways if not keys.intersection(way[1:-1])]
        for removed in [[path] for path in paths] + [paths] * (key not in terminals):
            rest = nx.Graph(tree)
            rest.remove_edges_from(pair for path in removed for pair in itertools.pairwise(path))
            parts = [part for part in nx.connected_components(rest) if part & set(terminals)]
            between = nx.Graph()
            for i, part in enumerate(parts[:-1]):
                far = nx.multi_source_dijkstra_path_length(graph, part)
                for j in range(i + 1, len(parts)):
                    between.add_edge(i, j, weight=min(far[node] for node in parts[j]))
            bridges = nx.minimum_spanning_tree(between).size("weight")
            assert rest.size("weight") + bridges >= found.cost


@pytest.mark.parametrize("seed", [1, 2, 3, 5, 6, 7])
def test_annealing_turns_a_poor_tree_into_one_no_worse(make_db, seed):
    model, terminals = knotty_model(seed), list(range(seed, 64, 3))
    with model.load(make_db)._read() as reader:
        stored = view(reader, {}, node_share=seed % 2)
        region = Region(stored, [[stored.tables.number(id)] for id in terminals], ())
        region.grow(1e9, math.inf)
        instance = region.instance(1e9)
        poor, rooted = RootedTree(instance.perturbed(1)), RootedTree(instance)
        poor.grow(0)
        rooted.load(poor.solution())
        before = rooted.cost
        anneal(rooted, 0.1, 50_000)
        ids = region.edge_ids(region.edges_of(rooted.solution()))
    tree = nx.Graph(model.edges[id][1:3] for id in ids)
    assert nx.is_tree(tree)
    assert set(tree) >= set(terminals)
    assert rooted.cost <= before


def test_an_unproven_tree_says_so_and_is_the_same_every_time(make_db):
    rows, terminals = hypercube(8)
    db = make_db(rows)
    result = db.connect(terminals, k=3)
    assert (len(result), result.exact, result.stopped) == (3, False, False)
    assert len({frozenset(tree.edges) for tree in result}) == 3
    assert len(terminals) <= result[0].lower_bound < result[0].cost <= result[2].cost
    assert result[0].cost <= db.connect(terminals, method="star")[0].cost
    assert db.connect(terminals, k=3) == result


def test_exact_refuses_what_it_cannot_hold(make_db):
    rows, terminals = hypercube(6)
    with pytest.raises(wgsdb.QueryError, match="max_memory=200000 bytes"):
        make_db(rows).connect(terminals, method="exact", max_memory=200_000)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_timeout_gives_the_best_so_far(make_db, method):
    rows, terminals = hypercube(8)
    db = make_db(rows)
    result = db.connect(terminals, method=method, timeout=0.4)
    assert (len(result), result.stopped, result.exact) == (1, True, False)
    assert result[0].terminals == terminals
    nothing = db.connect(terminals, method=method, timeout=0)
    assert (list(nothing), nothing.stopped) == ([], True)
    quick = db.connect(terminals[:3], method=method, timeout=600)
    assert (quick.exact, quick.stopped) == (True, False)


def test_nearby_terminals_read_only_their_surroundings(make_db):
    db = make_db(grid_rows(120))
    with db.measure() as io:
        assert db.connect([7260, 7266, 7980, 6534], k=3).exact
    assert io.nodes < 0.05 * 120**2


def test_a_small_component_is_found_apart_without_reading_the_large_one(make_db):
    db = make_db([*grid_rows(100), ("x", "y", 1)])
    with db.measure() as io:
        assert db.connect([0, 9999, "x"]).reason == "no tree: 0, 9999 are apart from x"
    assert io.nodes < 100


def test_a_dead_end_does_not_stall_the_ranking(make_db):
    clique = [(a, b, 1) for a, b in itertools.combinations(range(40), 2)]
    result = make_db([*clique, ("a", 0, 1), ("b", 0, 1), ("c", 0, 1)]).connect(["a", "b", "c"], k=5)
    assert ([tree.cost for tree in result], result.exact) == ([3], True)


def test_thousands_of_terminals_or_of_members(make_db):
    rows, rng = grid_rows(70), random.Random(0)
    db, ids = make_db(rows), rng.sample(range(4900), 3000)
    (tree,) = db.connect(ids[:2000])
    assert nx.is_tree(tree.to_networkx())
    assert set(tree.nodes) >= set(ids[:2000])
    assert tree.lower_bound <= tree.cost <= 1.01 * tree.lower_bound
    groups = [ids[:1000], ids[1000:2000], ids[2000:]]
    result = db.connect(groups, k=5)
    assert ([tree.cost for tree in result], result.exact) == ([2] * 5, True)


def test_far_terminals_keep_to_max_memory(make_db):
    db, corners = make_db(grid_rows(60)), [0, 59, 3599]
    least = db.connect(corners)[0].cost
    result = db.connect(corners, max_memory=100_000)
    assert not result.exact
    assert 0 < result[0].lower_bound < least <= result[0].cost
    assert result[0].cost == db.connect(corners, method="star")[0].cost
    for method in ("exact", "dnh"):
        with pytest.raises(wgsdb.QueryError, match="max_memory"):
            db.connect(corners, method=method, max_memory=100)


def test_two_terminals_are_a_path(make_db):
    db = make_db(grid_rows(40))
    with db.measure() as for_paths:
        paths = db.paths(0, 1599, 3)
    with db.measure() as for_trees:
        trees = db.connect([0, 1599], 3, method="exact", max_memory=10_000_000)
    assert [tree.cost for tree in trees] == [path.cost for path in paths]
    assert (trees.exact, trees[2].lower_bound) == (True, paths[0].cost)
    assert for_trees.edges == for_paths.edges
