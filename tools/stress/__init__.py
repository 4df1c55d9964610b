"""Seeded trials of what the database promises: `python -m wgsdb.tools.stress`.

Each trial raises `AssertionError` at the first broken promise, and otherwise returns its counts.
"""

import multiprocessing
from multiprocessing.context import ForkServerContext


def children() -> ForkServerContext:
    """Makes processes that share nothing with ours, and yet start in milliseconds."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["wgsdb.tools.stress._preload"])
    return context


def require(holds: bool, broken: str) -> None:
    if not holds:
        raise AssertionError(broken)
