"""From the names of columns and kinds, as users write them, to what is stored."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from wgsdb.arguments import did_you_mean, one_or_many, warn
from wgsdb.records import columns_of
from wgsdb.storage.errors import NotFound, QueryError
from wgsdb.storage.file.catalog import ORDERED_TYPES, Catalog
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.columns import Column

Kinds = str | Iterable[str] | None


def public_name(column: str) -> str:
    return column.removeprefix("edge.")


def column_behind(catalog: Catalog, name: str) -> str | None:
    """The stored column of a whole name, such as `edge.km`, which may be a second name."""
    return catalog.aliases.get(name, name if name in catalog.columns else None)


def stored_column(catalog: Catalog, name: str) -> str:
    """The stored column that users call `name`: an edge's, or with `node.` a node's."""
    if column := column_behind(catalog, f"edge.{name}") or column_behind(catalog, str(name)):
        return column
    known = list(map(public_name, columns_of(catalog)))
    hint = did_you_mean(name, known) or f"; the columns are {', '.join(known)}"
    raise NotFound(f"no column {name!r}{hint}")


def ordered_column(catalog: Catalog, name: str) -> str:
    column = stored_column(catalog, name)
    if catalog.columns[column].type not in ORDERED_TYPES:
        raise QueryError(f"column {name!r} holds neither numbers nor times")
    return column


def cost_column(catalog: Catalog, name: str) -> str:
    column = ordered_column(catalog, name)
    if not column.startswith("edge."):
        raise QueryError(f"{name!r} is a column of nodes; a cost must be a column of edges")
    if catalog.columns[column].type == "time":
        raise QueryError(f"column {name!r} holds times, which cannot be added up")
    return column


def kind_code(reader: Reader, column: str, kind: str) -> int:
    """The code of a kind in `column`, or -1."""
    names = reader.view(Column, column).names if column in reader.catalog.columns else None
    return -1 if names is None else names.find(kind)


def kind_names(reader: Reader, column: str) -> Iterator[str]:
    if column in reader.catalog.columns and (names := reader.view(Column, column).names):
        yield from (str(names.key(code)) for code in range(len(names)))


def kind_codes(reader: Reader, column: str, kinds: str | Iterable[str]) -> frozenset[int]:
    """The codes of kinds in `column`. A kind that nothing has matches nothing, with a warning."""
    codes = set()
    for kind in one_or_many(kinds):
        if (code := kind_code(reader, column, kind)) >= 0:
            codes.add(code)
        else:
            hint = did_you_mean(kind, islice(kind_names(reader, column), 10_000))
            warn(f"no {column.partition('.')[0]}s are of the kind {kind!r}{hint}")
    return frozenset(codes)
