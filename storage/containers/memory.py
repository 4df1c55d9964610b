"""How much memory this process may use, as far as the system says."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path

ROOT = Path("/")
# Linux's default share of memory for pages that wait to be written, taken for other systems too.
DIRTY_SHARE = 0.1


def physical_memory() -> int | None:
    if not hasattr(os, "sysconf"):
        return None
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def available_memory() -> int:
    """What may still be taken, within a container's limit. Failing that, all that there is."""
    free = _number("proc/meminfo", "MemAvailable:")
    spare = [max(limit - used, 0) for limit, used in _groups()]
    return min([(physical_memory() or 0) if free is None else free << 10, *spare])


def dirty_limit() -> int:
    """How many bytes of files may be changed in memory before the system starts to write them."""
    pages = _number("proc/vmstat", "nr_dirty_background_threshold")
    limits = [int(DIRTY_SHARE * limit) for limit, _ in _groups()]
    if pages is None:
        return min([int(DIRTY_SHARE * (physical_memory() or 0)), *limits])
    return min([pages * os.sysconf("SC_PAGE_SIZE"), *limits])


def _groups() -> list[tuple[int, int]]:
    """The limit and the heap in use of this process's control group, and of those above it."""
    found, groups = [], _text("proc/self/cgroup")
    for version_1, path in re.findall(r"^\d+:(|[\w,]*memory[\w,]*):/(.*)$", groups, re.M):
        tree, most, heap = (
            ("memory", "memory.limit_in_bytes", "total_rss ")
            if version_1
            else ("", "memory.max", "anon ")
        )
        for group in (Path(path), *Path(path).parents):
            folder = Path("sys/fs/cgroup", tree, group)
            if (limit := _number(folder / most, "")) is not None:
                found.append((limit, _number(folder / "memory.stat", heap) or 0))
    return found


def _number(file: str | Path, label: str) -> int | None:
    found = re.search(rf"^{label}\s*(\d+)", _text(file), re.M)
    return int(found[1]) if found else None


def _text(file: str | Path) -> str:
    with suppress(OSError):
        return (ROOT / file).read_text(errors="replace")
    return ""
