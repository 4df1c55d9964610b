"""An answer as lines of text: a path as a column, anything else as an indented tree."""

from __future__ import annotations

import re

from wgsdb.display import Line, counted, label, printable, some, width
from wgsdb.draw.captions import edge_labels
from wgsdb.draw.drawable import Drawable
from wgsdb.draw.links import PARALLEL, Link, link_of, links_of
from wgsdb.draw.shape import Shape
from wgsdb.records import Id

# In a tree deeper than this, an only child stands straight below its parent, and a branch that
# would still be indented further starts again at the margin.
MAX_DEPTH = 12
# With this many more edges than nodes, one line stands for all a node's edges that close cycles,
# and names this many of their ends.
DENSE, NAMED = 100, 4


def path_lines(answer: Drawable) -> list[Line]:
    marks, labels = answer._marks(), edge_labels(answer)
    costs = ["", *(labels[edge.id] for edge in answer.edges)]
    columns = max(map(width, costs))
    steps = zip(answer.edges, answer.nodes, strict=False)
    links = ["", *(_arrow(link_of(answer, [edge]), start) for edge, start in steps)]
    return [
        [
            ("value", " " * (columns - width(cost)) + cost),
            ("faint", f" {link:1} "),
            *_node(answer, id, marks),
        ]
        for cost, link, id in zip(costs, links, answer.nodes, strict=False)
    ]


def tree_lines(answer: Drawable) -> list[Line]:
    marks, is_dense = answer._marks(), len(answer.edges) > len(answer.nodes) + DENSE
    links = links_of(answer, edge_labels(answer), 1 if is_dense else PARALLEL)
    shape = Shape(answer.nodes, [link.edge for link in links.values()], marks)
    heights = shape.heights()
    deep = max(heights.values(), default=0) > MAX_DEPTH
    lines: list[Line] = []
    starts = list(shape.roots)
    for start in starts:
        again: Line = [] if start in shape.roots else [("faint", "… "), ("id", printable(start))]
        # Each entry is a line, and the node whose branches follow it with their indent.
        stack: list[tuple[Line, Id | None, str]] = [
            (again or _node(answer, start, marks), start, "")
        ]
        while stack:
            line, node, indent = stack.pop()
            lines.append(line)
            if node is None:
                continue
            if len(indent) >= 3 * MAX_DEPTH and heights[node] > 1:
                line.append(("faint", " …"))
                starts.append(node)
                continue
            # The deepest branch comes last, which keeps the others near their parent.
            children = sorted(shape.children[node], key=lambda branch: heights[branch[1]])
            spare = [(links[edge.id], other) for edge, other in shape.spare.get(node, [])]
            if deep and indent and len(children) == 1 and not spare:
                [(edge, other)] = children
                line = [("faint", indent[:-1]), *_link(links[edge.id], node)]
                stack.append((line + _node(answer, other, marks), other, indent))
                continue
            branches: list[tuple[Line, Id | None]] = [
                (line, None) for line in _closing_lines(spare, node, is_dense)
            ]
            for edge, other in children:
                branches.append((_link(links[edge.id], node) + _node(answer, other, marks), other))
            for position, (line, below) in enumerate(reversed(branches)):
                fork, stem = ("├─", "│  ") if position else ("└─", "   ")
                stack.append(([("faint", indent + fork), *line], below, indent + stem))
    return lines


def _closing_lines(spare: list[tuple[Link, Id]], start: Id, is_dense: bool) -> list[Line]:
    """The links from `start` to nodes that have a line of their own elsewhere."""
    names = [printable(other) for _, other in spare]
    if is_dense and len(spare) > 1:
        count = counted(sum(len(link.edges) for link, _ in spare), "edge")
        return [[("value", f" ({count}) "), ("faint", f"─ {some(names, NAMED)} (again)")]]
    return [
        [*_link(link, start), ("faint", f"{name} (again)")]
        for (link, _), name in zip(spare, names, strict=True)
    ]


def _arrow(link: Link, start: Id) -> str:
    """The direction that its edges are stored in, whichever way the query took them."""
    if len(link.heads) != 1:
        return "↔" if link.heads else "─"
    return "→" if link.edge.source == start else "←"


def _link(link: Link, start: Id) -> Line:
    return [("value", link.label and f" {link.label} "), ("faint", f"{_arrow(link, start)} ")]


def _node(answer: Drawable, id: Id, marks: dict[Id, list[str]]) -> Line:
    line = label(answer.details[id])
    if id not in marks:
        return line
    tags = [printable(tag) for tag in marks[id]]
    line = [("mark", "● "), *(part for span in line for part in _highlight(span, tags))]
    return [*line, ("mark", f"  [{', '.join(tags)}]")] if tags else line


def _highlight(span: tuple[str, str], words: list[str]) -> Line:
    """Split a node's text around the keywords, where it spells them as they were typed."""
    role, text = span
    if role != "text" or not words:
        return [span]
    pattern = rf"(?<!\w)({'|'.join(map(re.escape, words))})(?!\w)"
    parts = re.split(pattern, text, flags=re.IGNORECASE)
    return [("mark" if position % 2 else role, part) for position, part in enumerate(parts) if part]
