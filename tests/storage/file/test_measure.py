import threading
from collections import OrderedDict

import pytest

from support.graphs import grid_rows
from wgsdb.storage.file.checksums import PAGE_BYTES


@pytest.fixture
def grid(make_db):
    return make_db(grid_rows(100))


@pytest.mark.parametrize("size", [0, 1, 2, 7, 30, 1000])
def test_reads_equal_a_plain_lru_buffer(grid, size):
    pages = [(i * i // 3) % 41 for i in range(2000)]
    with grid.measure(size) as io, grid._read() as reader:
        for page in pages:
            reader.array("adjacency/out/items").read(page * PAGE_BYTES, 8)
    buffer, misses = OrderedDict(), 0
    for page in pages:
        misses += buffer.pop(page, None) is None
        buffer[page] = True
        if len(buffer) > size:
            buffer.popitem(last=False)
    assert (io.pages, io.reads) == (len(set(pages)), misses)


def test_edges_and_nodes_are_exact(grid):
    with grid.measure() as io:
        grid.distances(0)
    assert (io.nodes, io.edges) == (100 * 100, 2 * len(grid_rows(100)))
    assert io.methods == ["dijkstra"]
    assert io.seconds > 0


def test_a_weight_range_reads_only_its_slice(make_db):
    db = make_db([("hub", i, i) for i in range(20_000)], directed=True)
    with db.measure() as io:
        assert len(db.distances("hub", low=10_000, high=10_009)) == 11
    assert io.edges == 11  # The ten in range, and the one that ends it.
    assert io.by_structure["adjacency"] < 15


def test_measures_nest_and_keep_to_their_thread(grid):
    with grid.measure() as outer:
        grid.distance(0, 1)
        with grid.measure() as inner:
            grid.distance(9000, 9001)
        pages = outer.pages
        other = threading.Thread(target=grid.distances, args=(0,))
        other.start()
        other.join()
    assert 0 < inner.pages < pages == outer.pages
    assert 0 < inner.edges < outer.edges < 1000


@pytest.mark.parametrize("inner_size", [0, 16, None])
@pytest.mark.parametrize("size", [0, 1, 16])
def test_an_inner_measure_does_not_change_the_outer_one(grid, size, inner_size):
    with grid.measure(size) as alone:
        grid.distance(0, 5050)
    with grid.measure(size) as outer, grid.measure(inner_size):
        grid.distance(0, 5050)
    assert (outer.reads, outer.pages) == (alone.reads, alone.pages)


def test_opening_reads_no_page(grid):
    with grid.measure() as io, type(grid)(grid.file) as again:
        assert again.info()["nodes"] == 10_000
    assert io.pages == 0
