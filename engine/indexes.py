"""The kinds of index, and finding one that a query may use."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from wgsdb.filters import public_name
from wgsdb.storage.catalog import Catalog, IndexInfo
from wgsdb.storage.errors import QueryError


class IndexKind(NamedTuple):
    """`module` has `build(writer, index, progress, **options)`, and is imported on first use.

    `build` reads the graph through `writer.reader`, writes arrays under `index.prefix`, and
    may add to `index.meta` and `index.columns`. Indexes of one kind on one column can exist
    side by side if they differ in one of the `distinct` options.
    """

    module: str
    distinct: tuple[str, ...] = ()


KINDS: dict[str, IndexKind] = {}


def find_index(
    catalog: Catalog,
    name: str,
    on: str,
    required: bool = False,
    fits: Callable[[IndexInfo], bool] | None = None,
) -> IndexInfo | None:
    """The fresh index `name` on a stored column. If `required`, say how to get a missing one."""
    state = "no"
    for index in catalog.indexes:
        if index.name == name and index.on == on and (fits is None or fits(index)):
            if not index.stale:
                return index
            state = "only a stale"
    if required:
        column = public_name(on)
        raise QueryError(
            f"there is {state} {name} index on {column}; build it with "
            f"create_index({name!r}, on={column!r}), or in the shell `index {name} --on {column}`"
        )
    return None
