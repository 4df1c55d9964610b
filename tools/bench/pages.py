"""Reading lazily: how few pages local queries touch."""

import math
import random
from collections.abc import Callable
from functools import partial

from wgsdb.tools.bench._graphs import pages_read
from wgsdb.tools.bench._harness import Bench

PAGE, PRIZE = 4096, 600


def run(bench: Bench) -> None:
    recipe = bench.recipe("grid", 1_000_000, weights=100)
    db, side = bench.generate(recipe), math.isqrt(recipe.nodes)
    draw = partial(random.Random(1).randrange, 30, side - 30)
    centres = [draw() * side + draw() for _ in range(20)]
    steps = 0, 20, 20 * side, -20, -20 * side
    groups = [[centre + step for step in steps] for centre in centres]
    local: dict[str, Callable[[list[int]], object]] = {
        "path": lambda nodes: db.path(nodes[0], nodes[1]),
        "connect 3": lambda nodes: db.connect(nodes[:3]),
        "connect 5": db.connect,
        "connect 5 by star": partial(db.connect, method="star"),
        "prize_tree for 5": lambda nodes: db.prize_tree(dict.fromkeys(nodes, PRIZE)),
    }
    total = db.info()["bytes"] / PAGE
    for name, call in local.items():
        most = max(pages_read(db, call, zip(groups)))
        detail, target = f"at most {most} of {total:,.0f} pages", None if "prize" in name else 2
        bench.report(f"{name}, 20 steps apart, % of the file", 100 * most / total, detail, target)
