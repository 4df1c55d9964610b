import itertools
import os
from pathlib import Path

import pytest
from hypothesis import settings

import wgsdb

pytest.register_assert_rewrite("support")

from support.graphs import parse_rows  # noqa: E402

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.fixture
def make_db(tmp_path):
    """Makes a database from `load`'s arguments, or from rows such as "a,b,2 b,c,3".

    Each must pass `check` when the test ends, unless the test has closed it.
    """
    opened, numbers = [], itertools.count()

    def make(edges=None, nodes=None, **options):
        db = wgsdb.open(tmp_path / f"graph{next(numbers)}.wgs")
        opened.append(db)
        if edges is not None:
            db.load(parse_rows(edges) if isinstance(edges, str) else edges, nodes, **options)
        return db

    yield make
    for db in opened:
        with db:
            if not db.closed:
                db.check()


@pytest.fixture(scope="session")
def data():
    """The folder of real graphs."""
    if not os.environ.get("WGSDB_DATA"):
        pytest.skip("WGSDB_DATA is not set")
    return Path(os.environ["WGSDB_DATA"])
