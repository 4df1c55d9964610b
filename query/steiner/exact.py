"""The cheapest trees, by dynamic programming over subsets of the terminals."""

import heapq
from collections.abc import Iterator

from wgsdb.query.found import Found
from wgsdb.query.steiner.proof import Proof
from wgsdb.storage.catalog import COST
from wgsdb.storage.columns import Column
from wgsdb.storage.graph import Graph


def exact(graph: Graph, groups: list[list[int]], k: int | None, proof: Proof) -> Iterator[Found]:
    proof.exact = True
    queue: list[tuple[float, int, Found, frozenset[int]]] = []
    tried: set[frozenset[int]] = set()
    seen: set[frozenset[int]] = set()
    bans: list[frozenset[int]] = [frozenset()]
    while True:
        for banned in bans:
            if banned not in tried:
                tried.add(banned)
                if found := _cheapest(graph, groups, banned):
                    heapq.heappush(queue, (found.cost, len(tried), found, banned))
        if not queue:
            return
        *_, found, banned = heapq.heappop(queue)
        if not seen:
            proof.lower_bound = found.cost
        if frozenset(found.edges) not in seen:
            seen.add(frozenset(found.edges))
            yield found
        bans = [banned | {edge} for edge in found.edges]


def _cheapest(graph: Graph, groups: list[list[int]], banned: frozenset[int]) -> Found | None:
    def own(node: int) -> float:
        share = graph.node_share
        return share and share * graph.reader.view(Column, COST).value(node)

    queue: list[tuple[float, int, int, int, list[int], list[int]]] = [
        (own(v), 0, v, 1 << i, [v], []) for i, group in enumerate(groups) for v in group
    ]
    heapq.heapify(queue)
    done: dict[int, dict[int, tuple[float, list[int], list[int]]]] = {}
    while queue:
        cost, size, v, mask, nodes, edges = heapq.heappop(queue)
        if mask in done.setdefault(v, {}):
            continue
        if mask + 1 == 1 << len(groups):
            return Found(cost, nodes, edges)
        for other, (more, far, rest) in done[v].items():
            if not other & mask:
                tree = [*nodes, *far[1:]], [*edges, *rest]
                heapq.heappush(
                    queue, (cost + more - own(v), size + len(rest), v, mask | other, *tree)
                )
        done[v][mask] = cost, nodes, edges
        for u, edge, step in graph.arcs(v):
            if edge not in banned and mask not in done.get(u, ()):
                total = cost + step + (own(u) - own(v)) / 2
                heapq.heappush(queue, (total, size + 1, u, mask, [u, *nodes], [edge, *edges]))
    return None
