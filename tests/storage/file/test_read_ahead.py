"""From a cold disk: many reads in flight, few wasted, and the counts as they are when warm."""

import resource
import sys

import numpy as np
import pytest

import wgsdb
from wgsdb.tools.generate import generate

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can empty its cache")

NODES = 200_000
PAIRS = np.random.default_rng(0).integers(NODES, size=(2, 300))
QUERIES = {
    "distance": lambda db: db.distance(0, 1),
    "one way": lambda db: db.distance(0, 1, method="dijkstra"),
    "a weight range": lambda db: db.distance(0, 1, high=10**6),
    "a batch": lambda db: db.reachable_many(*PAIRS, high=0.5, method="span").tolist(),
    "distances": lambda db: db.distances(0)[1],
}


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    with wgsdb.open(tmp_path_factory.mktemp("cold") / "random.wgs") as db:
        generate(db, "random", nodes=NODES, edges=4 * NODES)
        db.create_index("span")
        yield db


def measured(db, query):
    """The answer, the counts, and how many pages had not been asked for when they were touched."""
    with db.measure(50) as io:
        before = resource.getrusage(resource.RUSAGE_SELF).ru_majflt
        answer = query(db)
        stalls = resource.getrusage(resource.RUSAGE_SELF).ru_majflt - before
    return answer, io, stalls


@pytest.mark.parametrize("query", QUERIES.values(), ids=QUERIES)
def test_a_cold_query_asks_ahead_for_its_pages_and_few_others(db, query):
    query(db)
    expected, warm, _ = measured(db, query)
    db.evict()
    answer, cold, stalls = measured(db, query)
    if not cold.disk_bytes:
        pytest.skip("the temporary folder is memory")
    assert answer == expected
    assert (cold.by_structure, cold.reads, cold.edges) == (
        warm.by_structure,
        warm.reads,
        warm.edges,
    )
    assert 300 < cold.pages <= db.cached_pages()["data"] <= 1.1 * cold.pages + 2
    assert stalls < cold.pages / 2
