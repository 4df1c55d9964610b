import errno
import gc
import io
import mmap
import os
import threading
from contextlib import suppress

import numpy as np
import pytest

import wgsdb
from wgsdb.storage.containers import memory, scratch

GIB = 1 << 30


@pytest.fixture
def space(tmp_path, monkeypatch):
    """A `Scratch` with no budget."""
    monkeypatch.setattr(scratch, "ARRAY_BUDGET", 0)
    monkeypatch.setattr(scratch, "CHUNK_BUDGET", 0)
    return scratch.Scratch(str(tmp_path / "graph.wgs"))


def in_file(array):
    return isinstance(getattr(array.base, "obj", None), mmap.mmap)


def test_arrays_written_at_random_leave_files_before_the_system_writes_them_back(
    space, monkeypatch
):
    monkeypatch.setattr(scratch, "dirty_limit", lambda: 1000)
    monkeypatch.setattr(scratch, "available_memory", lambda: 4000)
    first, second = space.zeros(500, "u1"), space.zeros(500, "u1")
    assert in_file(first)
    assert not in_file(second)
    assert in_file(space.in_order(1500, "u1"))
    assert in_file(space.zeros(1600, "u1")), "there is no memory for it beside the second"
    del first
    assert in_file(space.zeros(500, "u1"))


@pytest.mark.parametrize("unwritten", [0, 1000, 1 << 20])
def test_chunks_come_back_while_others_are_written(space, monkeypatch, unwritten):
    monkeypatch.setattr(scratch, "UNWRITTEN_BYTES", unwritten)
    rng, kept = np.random.default_rng(0), []
    for _ in range(200):
        array = rng.integers(100, size=rng.integers(100))[::2]
        kept.append((array, space.keep(array)))
        for array, chunk in (kept[-1], kept[rng.integers(len(kept))]):
            assert chunk().tolist() == array.tolist()


def test_a_chunk_that_was_not_written_is_never_read_and_its_file_goes(tmp_path, monkeypatch):
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def job():
        space = scratch.Scratch(str(tmp_path / "graph.wgs"))
        chunk = space.keep(np.arange(10))
        with pytest.raises(wgsdb.StorageError, match="the disk is full"):
            space.keep(np.arange(10))
        chunk()

    file = Full()
    monkeypatch.setattr(scratch, "CHUNK_BUDGET", 0)
    monkeypatch.setattr(scratch, "UNWRITTEN_BYTES", 0)
    monkeypatch.setattr(scratch.Scratch, "_temporary", lambda _: file)
    before = set(threading.enumerate())
    gc.disable()
    try:
        with suppress(wgsdb.StorageError):
            job()
            pytest.fail("it was read")
        for thread in set(threading.enumerate()) - before:
            thread.join(10)
        assert file.closed
    finally:
        gc.enable()


@pytest.mark.skipif(not hasattr(os, "sysconf"), reason="needs sysconf")
@pytest.mark.parametrize(
    ("groups", "limits", "least"),
    [
        ("0::/a/b", {"a/b/memory.max": "max", "a/memory.max": 2 * GIB}, 2 * GIB),
        ("0::/", {"memory.max": GIB}, GIB),
        ("5:cpu:/c\n4:memory:/a", {"memory/a/memory.limit_in_bytes": 3 * GIB}, 3 * GIB),
        ("0::/a", {"a/memory.max": "max", "b/memory.max": GIB}, None),
    ],
)
def test_a_containers_limit_counts(tmp_path, monkeypatch, groups, limits, least):
    limits = limits | dict.fromkeys(["memory.stat", "a/memory.stat"], "anon_thp 1\nanon 100")
    limits["memory/a/memory.stat"] = "total_rss_huge 1\ntotal_rss 100"
    files = {f"sys/fs/cgroup/{name}": limit for name, limit in limits.items()} | {
        "proc/self/cgroup": groups,
        "proc/meminfo": f"MemTotal: 1 kB\nMemAvailable:   {64 << 20} kB",
        "proc/vmstat": f"nr_dirty 1\nnr_dirty_background_threshold {5 * GIB // mmap.PAGESIZE}",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(memory, "ROOT", tmp_path)
    assert memory.available_memory() == (least - 100 if least else 64 * GIB)
    assert memory.dirty_limit() == (least // 10 if least else 5 * GIB)


def test_a_system_that_says_nothing_has_its_physical_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "ROOT", tmp_path)
    assert memory.available_memory() == (memory.physical_memory() or 0)
    assert memory.dirty_limit() == memory.available_memory() // 10
