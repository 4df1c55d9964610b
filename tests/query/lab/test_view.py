import heapq
import math
import random

import pytest

import wgsdb
from support.graphs import grid_rows


def dijkstra(graph, source, target):
    start, end = graph.number(source), graph.number(target)
    best, heap = {start: 0}, [(0, start)]
    while heap:
        distance, node = heapq.heappop(heap)
        if node == end:
            return distance
        if distance == best[node]:
            for head, cost in graph.arcs(node):
                if distance + cost < best.get(head, math.inf):
                    best[head] = distance + cost
                    heapq.heappush(heap, (distance + cost, head))
    return math.inf


def random_rows(seed, nodes, edges):
    rng = random.Random(seed)
    return [(rng.randrange(nodes), rng.randrange(nodes), rng.random()) for _ in range(edges)]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "filters", [{}, {"high": 0.8}, {"where": "id != 7", "reverse": True}, {"weight": "weight * 2"}]
)
def test_a_users_dijkstra_counts_what_ours_does(make_db, directed, filters):
    rows = random_rows(1, 3000, 12_000)
    db = make_db(rows, directed=directed)
    for (source, *_), (target, *_) in zip(rows[:3], rows[3:], strict=False):
        with db.measure() as ours:
            expected = db.distance(source, target, method="dijkstra", **filters)
        with db.measure() as theirs, db.view(**filters) as graph:
            assert dijkstra(graph, source, target) == pytest.approx(expected)
        assert theirs.by_structure == ours.by_structure
        assert (theirs.edges, theirs.nodes) == (ours.edges, ours.nodes)


def test_arcs_are_the_stored_edges(make_db):
    rows = random_rows(2, 12, 60)
    with make_db(rows, directed=True).view(low=0.2) as graph:
        forward, backward = (
            {
                edge: (graph.id(node), graph.id(head), cost)
                for node in graph
                for head, cost, edge in graph.arcs(node, edge_ids=True, backward=backward)
            }
            for backward in (False, True)
        )
    assert forward == {edge: row for edge, row in enumerate(rows) if row[2] >= 0.2}
    assert backward == {edge: (b, a, cost) for edge, (a, b, cost) in forward.items()}


def test_a_view_keeps_its_snapshot_and_is_counted_call_by_call(make_db):
    db = make_db([("a", "b", 1), ("b", "c", 2)])
    with db.view() as graph:
        b = graph.number("b")
        with db.write() as transaction:
            transaction.remove_node("c")
        with db.measure() as io:
            assert [(graph.id(head), cost) for head, cost in graph.arcs(b)] == [("a", 1), ("c", 2)]
        graph.arcs(b)
    assert (io.nodes, io.edges) == (1, 2)
    with db.view() as later:
        assert sorted(map(later.id, later)) == ["a", "b"]
    with pytest.raises(wgsdb.StorageError, match="closed"):
        graph.arcs(b)


def test_named_nodes_can_be_exempt(make_db):
    db = make_db([("a", "b", 1), ("b", "c", 2)])
    with db.view(through="degree > 1") as strict, db.view(through="degree > 1", exempt="c") as mild:
        assert (dijkstra(strict, "a", "c"), dijkstra(mild, "a", "c")) == (math.inf, 3)


def test_bad_numbers_and_timeouts_raise(make_db):
    db = make_db(grid_rows(3))
    with db.view() as graph:
        for call in (graph.arcs, graph.id):
            for number in (-1, 9, "a", 1.0, 2**70):
                with pytest.raises(wgsdb.NotFound, match="no node has the number"):
                    call(number)
    with db.view(timeout=0) as graph, pytest.raises(wgsdb.Timeout):
        graph.arcs(0)


def test_the_layout_changes_the_pages_and_not_the_answer(make_db):
    rows = grid_rows(120)
    random.Random(0).shuffle(rows)
    pages, costs = {}, set()
    for order in ("clustered", "input", "random"):
        db = make_db(rows, order=order)
        with db.measure() as io, db.view() as graph:
            costs.add(dijkstra(graph, 7260, 7275))
            first = [graph.id(0), graph.id(1)]
        pages[order] = io.by_structure["adjacency"]
        assert (first == list(rows[0][:2])) == (order == "input")
    assert len(costs) == 1
    assert 2 * pages["clustered"] < min(pages["input"], pages["random"])
