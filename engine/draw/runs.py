"""Long runs of nodes that only lead on, which would hide the shape of an answer that forks."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from wgsdb.display import counted
from wgsdb.draw.links import Link
from wgsdb.draw.scene import Scene
from wgsdb.draw.shape import components, longest_chain
from wgsdb.records import Id

# A run of more nodes than this is shown as its two ends.
LONG = 12


def abridged(scene: Scene) -> tuple[list[Id], dict[int, Link]]:
    """The scene's nodes and links, with one link for the inside of each long run."""
    links, hidden = scene.labelled_links(), set[Id]()
    shown = [link.edge for link in links.values()]
    degrees = Counter(end for edge in shown for end in (edge.source, edge.target))
    plain = {id for id, degree in degrees.items() if degree == 2} - {*scene.marks, scene.start}
    for nodes, edges in components(scene.nodes, shown):
        if all(degrees[id] <= 2 for id in nodes):
            continue
        inner = [edge for edge in edges if edge.source in plain and edge.target in plain]
        for members, steps in components([id for id in nodes if id in plain], inner):
            if len(members) > LONG:
                run = longest_chain(members, steps)
                parts = {frozenset((e.source, e.target)): links.pop(e.id) for e in steps}
                link = _joined(run, [parts[frozenset(pair)] for pair in pairwise(run)])
                links[link.edge.id] = link
                hidden.update(run[1:-1])
    return [id for id in scene.nodes if id not in hidden], links


def _joined(run: list[Id], parts: list[Link]) -> Link:
    """It points at an end if every part points that way."""
    heads = {
        end
        for end, nearer in ((run[0], run[:-1]), (run[-1], run[1:]))
        if all(id in part.heads for id, part in zip(nearer, parts, strict=True))
    }
    edges = [edge for part in parts for edge in part.edges]
    whole = replace(edges[0], source=run[0], target=run[-1])
    return Link(whole, edges, f"via {counted(len(run) - 2, 'node')}", heads, is_run=True)
