"""Random twigs, and every occurrence of one by brute force."""

from typing import NamedTuple

from support.graphs import WORDS


class Step(NamedTuple):
    parent: int
    axis: str
    text: str
    accepts: object


def random_twig(rng, model, size):
    """Steps in written order."""
    steps, line = [], []
    for index in range(size):
        line = line[: rng.randint(1, len(line))] if line and rng.random() < 0.6 else line
        steps.append(Step(line[-1] if line else -1, rng.choice(["/", "//"]), *_test(rng, model)))
        line.append(index)
    return steps


def written(steps, index=0):
    children = [
        step.axis + written(steps, child)
        for child, step in enumerate(steps)
        if step.parent == index
    ]
    return steps[index].text + "".join([*(f"[{each}]" for each in children[:-1]), *children[-1:]])


def occurrences(model, steps, max_hops=None, most=None, **filters):
    """`{(nodes, paths): cost}` of every match, or None if more than `most` begin to form."""
    arcs = {}
    for arc in model.arcs(**filters):
        arcs.setdefault(arc[0], []).append(arc)

    def simple_paths(nodes, path, limit):
        for arc in arcs.get(nodes[-1], ()) if len(path) != limit else ():
            if arc[1] not in nodes:
                yield (*path, arc)
                yield from simple_paths((*nodes, arc[1]), (*path, arc), limit)

    roots = [n for n in model.nodes if model.admits(n, **filters) and steps[0].accepts(n)]
    found = [((root,), ((),)) for root in roots]
    for step in steps[1:]:
        limit = 1 if step.axis == "/" else max_hops
        ways = {
            start: [p for p in simple_paths((start,), (), limit) if step.accepts(p[-1][1])]
            for start in {nodes[step.parent] for nodes, _ in found}
        }
        if most and sum(len(ways[nodes[step.parent]]) for nodes, _ in found) > most:
            return None
        found = [
            ((*nodes, path[-1][1]), (*paths, path))
            for nodes, paths in found
            for path in ways[nodes[step.parent]]
            if _is_acyclic({arc for each in (*paths, path) for arc in each})
        ]
    return {
        (nodes, tuple(tuple(arc[3] for arc in path) for path in paths)): sum(
            {arc[3]: arc[2] for path in paths for arc in path}.values()
        )
        for nodes, paths in found
    }


def _is_acyclic(arcs):
    while arcs:
        heads = {arc[1] for arc in arcs}
        rest = {arc for arc in arcs if arc[0] in heads}
        if rest == arcs:
            return False
        arcs = rest
    return True


def _test(rng, model):
    kind = rng.choice([*sorted({attrs["kind"] for attrs in model.nodes.values()}), "*", "*"])
    id, level, word = rng.choice(list(model.nodes)), rng.randint(-1, 4), rng.choice(WORDS)
    text, holds = rng.choice(
        [("", lambda node: True)] * 6
        + [
            (f"[@level>={level}]", lambda node: model.nodes[node]["level"] >= level),
            (f'[@id!="{id}"]', lambda node: node != id),
            (f'[contains("{word}")]', lambda node: word in model.nodes[node]["text"].split()),
        ]
    )
    if rng.random() < 0.1:
        return f'*[@id="{id}"]', lambda node: node == id
    return kind + text, lambda node: kind in ("*", model.nodes[node]["kind"]) and holds(node)
