"""What a trace of page requests would cost under any buffer."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from wgsdb.arguments import check_choice, is_many, whole_number
from wgsdb.storage.errors import QueryError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from wgsdb.query.lab.replay import Requests

POLICIES = ("lru", "fifo", "clock", "opt")
LONGEST_TRACE = 2**32 - 2


def replay(trace: Any, buffer_pages: int, policy: str = "lru") -> NDArray[np.bool_]:
    """For each request of a trace, whether it misses a buffer that starts empty.

    `trace` is an `IO.trace`, or any sequence of whole numbers that stand for pages.
    """
    import numpy as np

    check_choice("policy", policy, POLICIES)
    size = whole_number("buffer_pages", buffer_pages, least=0)
    return np.frombuffer(memoryview(_requests(trace).misses(size, policy)), bool)


def miss_curve(
    trace: Any, sizes: Iterable[int] | None = None, policy: str = "lru"
) -> NDArray[np.int64]:
    """The misses of a trace for each buffer size: by default 0, 1, ... up to its distinct pages.

    Under `"lru"` one pass gives them all. Any other policy replays the trace for each size.
    """
    import numpy as np

    check_choice("policy", policy, POLICIES)
    if sizes is not None and not is_many(sizes):
        raise QueryError(f"sizes must be a list of whole numbers, got {sizes!r:.80}")
    requests = _requests(trace)
    wanted = [
        min(whole_number("a buffer's size", size, least=0), requests.distinct)
        for size in (range(requests.distinct + 1) if sizes is None else sizes)
    ]
    if policy == "lru":
        hits = np.frombuffer(memoryview(requests.stack_distances()), np.int64).cumsum()
        curve: NDArray[np.int64] = len(trace) - hits[wanted]
        return curve
    misses = {size: bytes(requests.misses(size, policy)).count(1) for size in set(wanted)}
    return np.array([misses[size] for size in wanted], np.int64)


def _requests(trace: Any) -> Requests:
    import numpy as np

    from wgsdb.query.lab.replay import Requests

    pages = np.asarray(trace)
    if "page" in (pages.dtype.names or ()):
        pages = pages["page"]
    if pages.ndim != 1 or (pages.size and pages.dtype.kind not in "iu"):
        raise QueryError(f"a trace is a sequence of whole numbers, got {trace!r:.80}")
    if len(pages) > LONGEST_TRACE:
        raise QueryError(f"a trace may have at most {LONGEST_TRACE:,} requests")
    return Requests(np.ascontiguousarray(pages, np.int64))
