import random
from collections import Counter

import numpy as np
import pytest

import wgsdb
from support.graphs import grid_rows

POLICIES = ["lru", "fifo", "clock", "opt"]


def plain_misses(pages, size, policy):
    """Whether each request misses, by the textbook's description of each policy."""
    held, referenced, hand, missed = [], {}, 0, []
    for now, page in enumerate(pages):
        missed.append(page not in held)
        if page in held:
            if policy == "lru":
                held.append(held.pop(held.index(page)))
        elif len(held) < size:
            held.append(page)
        elif size and policy == "clock":
            while referenced[held[hand]]:
                referenced[held[hand]], hand = False, (hand + 1) % size
            held[hand], hand = page, (hand + 1) % size
        elif size:
            future = pages[now:] + held
            held.remove(max(held, key=future.index) if policy == "opt" else held[0])
            held.append(page)
        referenced[page] = True
    return missed


@pytest.fixture
def grid(make_db):
    return make_db(grid_rows(60))


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("seed", range(10))
def test_replays_and_curves_equal_a_plain_simulation(policy, seed):
    rng = random.Random(seed)
    pages = [int(rng.expovariate(0.2)) - 3 for _ in range(rng.randrange(150))]
    expected = [plain_misses(pages, size, policy) for size in range(len(set(pages)) + 1)]
    for size, missed in enumerate(expected):
        assert wgsdb.replay(pages, size, policy).tolist() == missed
    assert wgsdb.miss_curve(pages, policy=policy).tolist() == list(map(sum, expected))
    assert wgsdb.miss_curve(pages, [10**30, 0], policy).tolist() == [len(set(pages)), len(pages)]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("size", [0, 1, 3, 8])
def test_a_trace_replays_to_the_reads_and_seeks(grid, policy, size):
    with grid.measure(size, policy, trace=True) as io:
        grid.path(0, 1830)
        so_far = io.reads
        grid.path(3000, 2000)
    with grid.measure(size, policy) as untraced:
        grid.path(0, 1830)
        grid.path(3000, 2000)
    pages = io.trace["page"].tolist()
    read = np.array(pages)[plain_misses(pages, size, policy)]
    assert 0 < so_far < io.reads == len(read) == untraced.reads == io.miss_curve([size])[0]
    assert io.seeks == 1 + np.count_nonzero(np.diff(read) != 1) == untraced.seeks
    assert Counter(np.unique(io.trace)["structure"].tolist()) == io.by_structure


def test_a_scan_seldom_seeks(grid):
    with grid.measure() as io, grid._read() as reader:
        array = reader.array("adjacency/out/items")
        array.read(0, array.size)
    assert io.reads > 10
    assert io.seeks == 1


def test_two_files_keep_their_pages_apart(grid, tmp_path):
    grid.backup(tmp_path / "twin.wgs")
    with wgsdb.open(tmp_path / "twin.wgs") as twin, grid.measure(trace=True) as io:
        grid.distance(0, 900)
        alone = io.pages
        twin.distance(0, 900)
    assert io.pages == 2 * alone == len(set(io.requested))


def test_written_pages_are_counted(grid):
    with grid.measure() as outer:
        with grid.measure() as query:
            grid.distance(0, 900)
        with grid.measure() as build:
            size = grid.create_index("span")["bytes"]
        with grid.measure() as change, grid.write() as transaction:
            transaction.add_edge(0, 900, 1)
    assert query.written == 0 < change.written < 30
    assert build.written == pytest.approx(size / 4096, abs=2)
    assert outer.written == build.written + change.written


def test_bad_arguments_are_refused(grid):
    with pytest.raises(wgsdb.QueryError, match="choose from lru, fifo, clock, opt"):
        grid.measure(4, "mru")
    with pytest.raises(wgsdb.QueryError, match="trace=True"):
        grid.measure(4, "opt").miss_curve()
    with pytest.raises(wgsdb.QueryError, match="whole numbers"):
        wgsdb.replay([0.5], 1)
    with pytest.warns(wgsdb.QueryWarning, match="leaves out"), grid.measure(trace=True):
        grid.map("distance", [(0, 9)])
