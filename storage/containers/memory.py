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
    """What may still be taken, within a container's limit. It is 0 where that is not known."""
    free = _number("proc/meminfo", "MemAvailable:")
    return min([(physical_memory() or 0) if free is None else free << 10, *_group_limits()])


def dirty_limit() -> int:
    """How many bytes of files may be changed in memory before the system starts to write them."""
    pages = _number("proc/vmstat", "nr_dirty_background_threshold")
    limits = [int(DIRTY_SHARE * limit) for limit in _group_limits()]
    if pages is None:
        return min([int(DIRTY_SHARE * (physical_memory() or 0)), *limits])
    return min([pages * os.sysconf("SC_PAGE_SIZE"), *limits])


def _group_limits() -> list[int]:
    """The limits of this process's control group and of those above it, in versions 2 and 1."""
    files, groups = [], _text("proc/self/cgroup")
    for kinds, path in re.findall(r"^\d+:(|[\w,]*memory[\w,]*):/(.*)$", groups, re.M):
        tree, name = ("memory", "memory.limit_in_bytes") if kinds else ("", "memory.max")
        for group in (Path(path), *Path(path).parents):
            files.append(Path("sys/fs/cgroup", tree, group, name))
    return [limit for file in files if (limit := _number(file, "")) is not None]


def _number(file: str | Path, label: str) -> int | None:
    found = re.search(rf"^{label}\s*(\d+)", _text(file), re.M)
    return int(found[1]) if found else None


def _text(file: str | Path) -> str:
    with suppress(OSError):
        return (ROOT / file).read_text(errors="replace")
    return ""
