"""What is recorded with an experiment's results, so that it can be run again."""

from __future__ import annotations

import os
import platform
from contextlib import suppress
from dataclasses import fields
from datetime import UTC, datetime
from typing import Any

import wgsdb
from wgsdb.tools.experiments.settings import Settings

_NOT_RECORDED = ("executor", "progress", "announce", "given", "command", "methods")


def provenance(settings: Settings, graph: str | dict[str, Any]) -> dict[str, Any]:
    """`graph` is a database's file, or the arguments that generate one."""
    if not isinstance(graph, str):
        graph = "generated: " + ", ".join(f"{name}={value}" for name, value in graph.items())
    names = [entry.name for entry in fields(settings) if entry.name not in _NOT_RECORDED]
    return {
        "command": settings.command,
        "seed": settings.seed,
        "graph": graph,
        "version": f"wgsdb {wgsdb.__version__}, Python {platform.python_version()}",
        "machine": f"{_processor()}, {os.cpu_count()} cores, {platform.platform()}",
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "settings": wgsdb.display.jsonable({name: getattr(settings, name) for name in names}),
    }


def _processor() -> str:
    with suppress(OSError), open("/proc/cpuinfo", encoding="utf-8") as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
