"""What a kernel hands back."""

from typing import NamedTuple


class Found(NamedTuple):
    """A path, tree or subgraph: its cost, node numbers (in order for a path) and edge ids."""

    cost: float
    nodes: list[int]
    edges: list[int]
