import multiprocessing
import os
import shutil
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import wgsdb
from support.graphs import grid_rows
from support.shell import ask

PAIRS = [(i, 399 - 3 * i) for i in range(40)]


@pytest.fixture
def grid(make_db):
    return make_db(grid_rows(20))


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            silence_logs=60,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def processes():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, processes])
def test_order_counts_and_failures(grid, pool):
    expected, pages, edges = [], 0, 0
    for pair in PAIRS:
        with grid.measure() as io:
            expected.append(grid.path(*pair, high=8))
        pages, edges = pages + io.pages, edges + io.edges
    with pool() as executor, grid.measure() as outer:
        results = grid.map("path", PAIRS, executor, chunk_size=7, high=8)
        mixed = grid.map(
            "distance", [(0, 1), (0, "nosuch"), {"s": 0, "t": 0}], executor, count=False
        )
    assert (results, results.errors) == (expected, {})
    assert (results.io.pages, results.io.edges) == (outer.pages, outer.edges) == (pages, edges)
    assert sum(results.io.by_structure.values()) == pages
    assert results.io.methods == ["bidirectional"]
    assert (mixed[0], mixed[2]) == (grid.distance(0, 1), 0)
    assert mixed.errors == {1: mixed[1]}
    assert isinstance(mixed[1], wgsdb.NotFound)


def test_functions_bound_methods_and_the_default_executor(grid):
    assert grid.map(lambda db, id: db.node(id).id, [3, 4]) == [3, 4]
    assert grid.map(grid.distance, PAIRS) == [grid.distance(*pair) for pair in PAIRS]
    assert grid.map("distance", []) == []
    with pytest.raises(wgsdb.QueryError, match="did you mean 'path'"):
        grid.map("pth", PAIRS)


def test_workers_take_a_copy_and_refuse_a_file_that_differs(grid, tmp_path):
    copy = shutil.copy(grid.file, tmp_path / "copy.wgs")
    assert not grid.map("distance", PAIRS, file=copy).errors
    grid.load([(0, 399, 1)])
    results = grid.map("distance", PAIRS, file=copy)
    assert len(results.errors) == len(PAIRS)
    assert "differs" in str(results[0])


def test_dask_carries_on_when_a_worker_is_killed(grid, client, tmp_path):
    marker = str(tmp_path / "killed")

    def distance(db, source, target):
        if source == 20 and not os.path.exists(marker):
            open(marker, "w").close()
            os.kill(os.getpid(), signal.SIGKILL)
        return db.distance(source, target)

    results, local = grid.map(distance, PAIRS, client, chunk_size=4), grid.map("distance", PAIRS)
    assert os.path.exists(marker)
    assert (results, results.errors) == (local, {})
    assert results.io.edges == local.io.edges


def test_an_experiment_on_a_cluster_counts_as_a_local_one(grid, client):
    words = grid.file, "experiment", "reach", "--methods", "bfs,span", "--queries", 6
    local, remote = ask(*words), ask(*words, "--scheduler", client.scheduler.address)
    assert [(row["method"], row["pages"]) for row in remote["result"]["rows"]] == [
        (row["method"], row["pages"]) for row in local["result"]["rows"]
    ]
