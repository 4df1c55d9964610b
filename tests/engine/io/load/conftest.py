import itertools

import pytest

from wgsdb.io.load import source


@pytest.fixture
def save(tmp_path):
    """Writes text or bytes to a new file."""
    numbers = itertools.count()

    def write(content, name="edges.csv"):
        path = tmp_path / str(next(numbers)) / name
        path.parent.mkdir()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def load(make_db, save):
    """Loads the content of an edges file and a nodes file. Returns the database and report."""

    def run(edges=None, nodes=None, name="edges.csv", **options):
        db = make_db()
        edges = None if edges is None else save(edges, name)
        return db, db.load(edges, None if nodes is None else save(nodes, "nodes.csv"), **options)

    return run


@pytest.fixture
def small_blocks(monkeypatch):
    """Makes a few rows fill a block, so that short files cross many boundaries."""
    monkeypatch.setattr(source, "BLOCK_BYTES", 32)
