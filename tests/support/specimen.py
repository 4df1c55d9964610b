"""The recipe of the stored database that every later release must open.

When the format gets a new number, add a file and keep the old ones. In `tests/`, run
`python -m support.specimen`.
"""

import lzma
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import wgsdb

FOLDER = Path(__file__).parent.parent / "storage" / "file" / "specimens"
NOON = datetime(2020, 5, 17, 12, tzinfo=UTC)
LONG_ID, BIG_ID = "an id too long for a cell", 2**62
RING = 600


def start_in_format(db, format):
    """Make an empty database one of an earlier format."""
    with db._write() as writer:
        writer.catalog.format = format
    return db


def build(path, directed):
    """A ring of nodes 0 to 599, each edge weighing 1 to 5, and a few odd nodes beside it."""
    nodes = [(n, {"kind": "ABC"[n % 3], "text": f"stop {n}"}) for n in range(RING)]
    nodes.append((LONG_ID, {"text": "Café Ölmühle", "cost": 3, "tags": ["x", 1], "name": "mill"}))
    edges = [(n, (n + 1) % RING, {"km": 1 + n % 5, "kind": "road"}) for n in range(RING)]
    odd = {"km": 0, "i2": 300, "i4": -70000, "i8": 2**60, "toll": 2.5, "at": NOON, "kind": "ferry"}
    edges += [(0, LONG_ID, odd), (LONG_ID, BIG_ID, {"km": 4}), ("a", "a", {"km": 2})]
    with wgsdb.open(path) as db:
        db.load(edges, nodes, weight="km", directed=directed)
        db.create_index("hubs", on="toll")  # It stays stale.
        if not directed:
            db.create_index("span")  # It follows both commits.
        with db.write() as tx:
            tx.remove_edge(10)
            tx.remove_node(300)
            tx.update_edge(1, weight=5, note="a note that needs the heap")
            tx.update_node(7, text="renamed harbour", kind="D")
            tx.add_node("new", text="last stop")
        db.create_index("hubs")  # It follows this one.
        with db.write() as tx:
            tx.add_edge(10, "new", 3, kind="ferry")
            tx.add_edge("new", 11, 3)
        if not directed:
            for name in ("balanced", "edge", "mst", "blinks"):
                db.create_index(name)
            db.create_index("span", on="node.cost")
            db.create_index("hubs", objective="combined")


if __name__ == "__main__":
    for shape in ("undirected", "directed"):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "specimen.wgs")
            build(file, shape == "directed")
            with wgsdb.open(file) as made:
                name = f"{made.info()['format']}-{shape}.wgs.xz"
            (FOLDER / name).write_bytes(lzma.compress(file.read_bytes(), preset=9))
