"""Whether a column of numbers, which nothing names as the weight, may be guessed to be it.

It may unless its name or its values show it to be something else, most edges lack it, or the
stored weight means another thing. Each check returns its doubt as the end of a sentence, or None.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from wgsdb.io.load.infer.arrays import has_value, numeric
from wgsdb.storage.file.catalog import ORDERED_TYPES, WEIGHT
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column

_COSTS = re.compile(
    "(weight|cost|price|fare|toll|fee|amount|value|distance|dist|length|len|duration|delay|latency"
    "|km|kilomet(er|re)|m|met(er|re)|mi|mile|ft|feet|second|sec|ms|minute|min|hour|usd|eur|gbp"
    "|capacity|flow|volume|count|score|rating|penalty|byte)s?"
)
# What a name ends in, whatever comes before: `fare_id` is no fare.
_LABELS = re.compile("s?u?id|code|key|type|class|category|group|version|flag|zip|postcode")
_OTHERS = re.compile(
    "year|yr|month|weekday|date|datetime|timestamp|ts|epoch|since|until|created|updated|modified"
    "|lat|latitude|lon|lng|longitude|graphics|viz|width|thickness|colou?r|opacity|directed|oneway"
    "|is|has"
)
_MOMENTS = re.compile(
    "dep|arr|depart.*|arriv.*|start.*|end|ends|begin.*|open.*|clos.*|at|clock|when|day|timestamp"
)
_YEARS = 1800, 2100
# 1980 to 2040. Programs count in seconds, or in thousandths, millionths or billionths of them.
_UNIX_SECONDS = 3.2e8, 2.2e9
_SAMPLE_ROWS = 32


def _words(name: str) -> list[str]:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+", parted.lower()) or [""]


def is_cost_name(name: str) -> bool:
    words = _words(name)
    return any(map(_COSTS.fullmatch, words)) and not _LABELS.fullmatch(words[-1])


def is_moment_name(name: str) -> bool:
    """Whether 08:15:00 under this name is a time of day, rather than a duration."""
    return not is_cost_name(name) and any(map(_MOMENTS.fullmatch, _words(name)))


def doubt_name(name: str) -> str | None:
    words = _words(name)
    is_other = _LABELS.fullmatch(words[-1]) or any(map(_OTHERS.fullmatch, words))
    return "its name is not that of a cost" if is_other and not is_cost_name(name) else None


def doubt_gaps(name: str, given: int, rows: int, is_graph: bool) -> str | None:
    """A graph's edges each have the attributes that they need, so there any gap tells."""
    if 2 * given < rows or (is_graph and given < rows and not is_cost_name(name)):
        return f"only {given:,} of {rows:,} edges have it"
    return None


def doubt_values(name: str, arrays: Iterable[pa.Array]) -> str | None:
    if is_cost_name(name):
        return None
    found = None
    for array in arrays:
        if len(values := numeric(array)[has_value(array)]):
            sort = moments(values)
            if sort is None or found not in (None, sort):
                return None
            found = sort
    return found and f"it seems to hold {found}"


def moments(values: Iterable[float]) -> str | None:
    """What sort of points in time all these numbers look like, if any."""
    numbers = np.asarray(values, np.float64)
    low, high = numbers.min(), numbers.max()
    if any(_UNIX_SECONDS[0] * 1e3**k <= low <= high <= _UNIX_SECONDS[1] * 1e3**k for k in range(4)):
        return "Unix times"
    if not _YEARS[0] <= low <= high < (_YEARS[1] + 1) * 10_000 or (numbers % 1).any():
        return None
    if high <= _YEARS[1]:
        return "years"
    month, day = numbers // 100 % 100, numbers % 100
    is_date = (numbers >= _YEARS[0] * 10_000) & (month >= 1) & (month <= 12) & (day <= 31)
    return "dates" if is_date.all() else None


def stored_names(stored: Reader) -> list[str]:
    """The columns that earlier loads took the weight from.

    Such a column is an alias until an edge comes without it. From then on it is known by
    agreeing with the weight wherever it has a value, in a sample of the edges.
    """
    catalog = stored.catalog
    names = [name for name, column in catalog.aliases.items() if column == WEIGHT]
    if catalog.edges and not _is_unweighted(stored):
        count, weights = catalog.edge_rows, stored.view(Column, WEIGHT)
        rows = {*range(min(count, _SAMPLE_ROWS)), *range(0, count, count // _SAMPLE_ROWS + 1)}
        for name, info in catalog.columns.items():
            if name.startswith("edge.") and name != WEIGHT and info.type in ORDERED_TYPES:
                values = {row: stored.view(Column, name).value(row) for row in rows}
                agree = [v == weights.value(row) for row, v in values.items() if v is not None]
                if agree and all(agree):
                    names.append(name)
    return [name.removeprefix("edge.") for name in names]


def doubt_stored(name: str, stored: Reader) -> str | None:
    catalog = stored.catalog
    if not catalog.edges:
        return None
    if names := stored_names(stored):
        return None if name in names else f"the stored weight is {names[0]!r}"
    if f"edge.{name}" in catalog.columns or catalog.columns[WEIGHT].type == "time":
        return "the stored weight is something else"
    return "the stored edges weigh 1" if _is_unweighted(stored) else None


def takes_unix_times(stored: Reader) -> bool:
    """Whether such weights would be among their like."""
    info = stored.catalog.columns[WEIGHT]
    return not stored.catalog.edges or moments([info.low or 0, info.high or 0]) == "Unix times"


def _is_unweighted(stored: Reader) -> bool:
    info = stored.catalog.columns[WEIGHT]
    return info.low == info.high == 1
