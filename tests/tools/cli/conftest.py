import shutil

import pytest

import wgsdb
from wgsdb.tools import demo as demo_graph

HOSTILE = [
    '<script>alert("x")</script>',
    "</template></svg><img src=x onerror=alert(1)>",
    "\x1b[2J\x1b]0;title\x07\x9b31m\u202e",
    '=HYPERLINK("x")',
    'quote"] ; evil [label="',
    "back\\N\\",
    "two\nlines &amp; [bold]",
]


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.wgs"
    with wgsdb.open(path) as db:
        demo_graph.load(db)
    return path


@pytest.fixture
def demo(demo_file, tmp_path):
    """The path of a copy of the demo's database."""
    return shutil.copy(demo_file, tmp_path)


@pytest.fixture
def hostile(make_db):
    """A chain whose ids, texts, kinds and attributes are all out to do harm, and its ids."""
    import pyarrow as pa

    nodes = {"id": HOSTILE, "kind": HOSTILE, "text": HOSTILE[::-1], "=note<b>": HOSTILE}
    edges = {"source": HOSTILE[:-1], "target": HOSTILE[1:], "kind": HOSTILE[1:]}
    return make_db(pa.table(edges), pa.table(nodes)), HOSTILE
