"""Brute force that several families of tests need."""

import math


def distances(model, source, **filters):
    """Bellman and Ford's relaxation."""
    found = {source: 0} if model.admits(source, **filters) else {}
    arcs = model.arcs(**filters)
    for _ in model.nodes:
        for a, b, cost, _ in arcs:
            if a in found and found[a] + cost < found.get(b, math.inf):
                found[b] = found[a] + cost
    return found


def assert_path(model, path, source, target, **filters):
    """`path` is a simple path of usable arcs, and costs what it says."""
    costs = {(a, b, id): cost for a, b, cost, id in model.arcs(**filters)}
    assert (path.nodes[0], path.nodes[-1]) == (source, target)
    assert len(set(path.nodes)) == len(path.nodes) == len(path.edges) + 1
    steps = zip(path.nodes, path.nodes[1:], path.edges, strict=False)
    assert path.cost == sum(costs[a, b, edge.id] for a, b, edge in steps)
