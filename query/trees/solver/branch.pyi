from wgsdb.query.trees.solver.instance import Instance

def restricted(
    instance: Instance,
    start: int | None,
    held: list[int],
    banned_edges: list[int],
    banned_nodes: list[int],
) -> Instance: ...
