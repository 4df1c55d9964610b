"""Ordering nodes by nested dissection (METIS), and telling whether a graph has small separators.

A planar graph of n nodes has separators of about sqrt(n) nodes, and roads have smaller ones. The
limits here are several times what a grid needs; a social or random graph is far beyond them.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from wgsdb.query.paths.hierarchy.skeleton import Skeleton
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.errors import QueryError
from wgsdb.storage.graph.view import Graph

# METIS orders any graph of this many arcs in a few seconds, so it may as well be tried.
QUICKLY_ORDERED = 500_000
# From this size on, hub labels of a road network take far more than a hierarchy does.
LARGE_NETWORK = 100_000


def widest_separator(nodes: int) -> int:
    """The most shortcuts upward that one node may have."""
    return int(200 + 5 * math.sqrt(nodes))


def no_small_separators() -> QueryError:
    return QueryError(
        "this graph has no small separators, as a road network has, so a hierarchy would be huge "
        "and slow; build the hubs index instead, or give max_bytes to try all the same"
    )


def nested_dissection(graph: Graph, insist: bool) -> NDArray[np.uint32]:
    """The nodes of a view that ignores direction, in the order to contract them."""
    import pymetis

    skeleton = Skeleton(graph)
    skeleton.peel()
    peeled, core = (_array(nodes) for nodes in (skeleton.peeled, skeleton.core))
    starts, heads = (_array(part) for part in skeleton.core_lists())
    if not insist and len(heads) > QUICKLY_ORDERED and not _is_thin(skeleton, graph.node_rows):
        raise no_small_separators()
    if len(heads):
        index = pymetis.zero_copy_dtype()
        adjacency = pymetis.CSRAdjacency(starts.astype(index), heads.astype(index))
        core = core[np.asarray(pymetis.nested_dissection(adjacency)[0])]
    return np.concatenate([peeled, core])


def is_large_road_network(graph: Graph) -> bool:
    """Whether a graph is large, sparse and thin."""
    catalog = graph.reader.catalog
    if catalog.nodes < LARGE_NETWORK or catalog.edges > 4 * catalog.nodes:
        return False
    return _is_thin(Skeleton(graph.replace(weight=None, directed=False)), graph.node_rows)


def _is_thin(skeleton: Skeleton, nodes: int) -> bool:
    """Each layer of a breadth-first search is a separator. A few hubs could join any of them."""
    return skeleton.widest_layer(math.isqrt(nodes)) <= 4 * widest_separator(nodes)


def _array(numbers: Vector) -> NDArray[np.uint32]:
    return np.frombuffer(memoryview(numbers), np.uint32)
