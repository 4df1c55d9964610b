"""Taking each index through its life: built, updated, compacted, checked."""

from __future__ import annotations

import inspect
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from wgsdb.arguments import not_negative
from wgsdb.indexes import KINDS, index_class, needs_refresh, open_index
from wgsdb.planning.names import public_name
from wgsdb.query.core.index import CannotFollow, IndexJob, SizeLimit
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.catalog import ORDERED_TYPES, TEXT, Catalog, IndexInfo
from wgsdb.storage.progress import Progress, silent

if TYPE_CHECKING:
    from wgsdb.query.core.difference import Difference
    from wgsdb.query.text.update import KeywordIndex
    from wgsdb.storage.file.pages import Reader
    from wgsdb.storage.file.writer import Writer


def build_index(
    writer: Writer, name: str, column: str, options: dict[str, Any], progress: Progress
) -> IndexInfo:
    """Build an index of the committed graph, in place of any that it does not differ from."""
    kind, catalog = index_class(name), writer.catalog
    known = [*list(inspect.signature(kind.build).parameters)[2:], "max_bytes"]
    for option in options.keys() - known:
        raise QueryError(f"the {name} index has no option {option!r}; it has {known}")
    options = {option: _storable(value) for option, value in options.items()}
    info = IndexInfo(name, column, writer.new_prefix(name), options, [column])
    index = kind(info)
    job = IndexJob(writer, writer.reader, _size_limit(writer, info), progress)
    index.rebuild(job)
    job.limit.require(catalog.stored_bytes(info.prefix))
    for other in list(catalog.indexes):
        if (other.name, other.on) == (name, column) and all(
            other.options.get(key) == info.options.get(key) for key in kind.distinct
        ):
            writer.drop_index(other)
    catalog.indexes.append(info)
    return info


def update_indexes(writer: Writer, progress: Progress = silent) -> None:
    """Have every index follow the writer's changes, or go stale. Runs once, before the commit."""
    before, after, changes = writer.reader.catalog, writer.catalog, writer.changes
    has_grown = (before.node_rows, before.edge_rows) != (after.node_rows, after.edge_rows)
    if not has_grown and changes == type(changes)():
        return
    fresh = [info for info in after.indexes if not info.stale]
    has_new_text = TEXT in after.columns and (
        changes.rewritten
        or TEXT in changes.rows
        or TEXT in changes.replaced
        or before.node_rows != after.node_rows
    )
    if not (fresh or has_new_text):
        return
    from wgsdb.query.core.difference import Difference

    with writer.preview() as reader:
        difference = Difference(writer.reader, reader, changes)
        if has_new_text:
            _keyword_index().update(IndexJob(writer, reader, _NO_LIMIT, progress), difference)
        for info in fresh:
            with _or_stale(info):
                _follow(writer, info, difference, progress)


def outdated_indexes(catalog: Catalog) -> list[str]:
    """The prefixes of the indexes that have changes to fold in."""
    keywords = _keyword_index()
    found = [info.prefix for info in catalog.indexes if not info.stale and needs_refresh(info)]
    return [keywords.info.prefix, *found] if keywords.has_changes(catalog) else found


def rebuild_indexes(writer: Writer, prefixes: list[str], progress: Progress) -> None:
    """Build those indexes again, for the graph that the writer is making."""
    with writer.preview() as reader:
        if (keywords := _keyword_index()).info.prefix in prefixes:
            keywords.build(IndexJob(writer, reader, _NO_LIMIT, progress))
        for info in writer.catalog.indexes:
            if info.prefix in prefixes:
                with _or_stale(info):
                    job = IndexJob(writer, reader, _size_limit(writer, info), progress)
                    open_index(info).rebuild(job)


def check_indexes(reader: Reader, progress: Progress) -> None:
    """Raise `CorruptError` if an index that is not stale disagrees with the graph."""
    for index in [_keyword_index(), *map(open_index, reader.catalog.indexes)]:
        if not index.info.stale:
            progress(f"checking the {index.info.name} index", 0, None)
            index.check(reader)


def _follow(writer: Writer, info: IndexInfo, difference: Difference, progress: Progress) -> None:
    catalog = writer.catalog
    if info.name not in KINDS:
        raise CannotFollow("the graph was changed by a wgsdb that does not know this index")
    for column in info.columns:
        if column not in catalog.columns or catalog.columns[column].type not in ORDERED_TYPES:
            raise CannotFollow(f"{public_name(column)} is no longer a column of numbers or times")
    is_affected = difference.describe(info.columns) is not None
    if difference.new_nodes:
        info.meta.setdefault("nodes", difference.new_nodes.start)
    if is_affected:
        limit = _max_bytes(info)
        open_index(info).update(IndexJob(writer, difference.after, limit, progress), difference)
        limit.require(catalog.stored_bytes(info.prefix))
    if is_affected or difference.new_nodes:
        catalog.require_format(2)  # A reader of format 1 knows an index only as it was built.


@contextmanager
def _or_stale(info: IndexInfo) -> Iterator[None]:
    try:
        yield
    except QueryError as error:
        info.stale, info.meta["reason"] = True, str(error)


def _keyword_index() -> KeywordIndex:
    """The one index that is always there, and so has no entry in the catalog."""
    from wgsdb.query.text.array_names import INDEX
    from wgsdb.query.text.update import KeywordIndex

    return KeywordIndex(IndexInfo("keyword", TEXT, INDEX, columns=[TEXT]))


_NO_LIMIT = SizeLimit("keyword", math.inf, "")


def _max_bytes(info: IndexInfo) -> SizeLimit:
    given = info.options.get("max_bytes")
    most = math.inf if given is None else not_negative("max_bytes", given, finite=False)
    return SizeLimit(info.name, most, f"max_bytes is {most:,.0f}")


def _size_limit(writer: Writer, info: IndexInfo) -> SizeLimit:
    """The lesser of `max_bytes` and the free disk. Failing `max_bytes`, memory is limited too."""
    import shutil

    from wgsdb.storage.containers.memory import physical_memory

    free = shutil.disk_usage(os.path.dirname(writer.path)).free
    limit = min(_max_bytes(info), SizeLimit(info.name, free, f"the disk has {free:,} free"))
    if info.options.get("max_bytes") is not None or not (memory := physical_memory()):
        return limit
    return limit._replace(memory=memory // 2)


def _storable(value: Any) -> Any:
    """An option as the catalog can hold it, which knows neither NumPy nor huge integers."""
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, int) and abs(value) > sys.maxsize:
        return float(min(max(value, -sys.float_info.max), sys.float_info.max))
    if value is None or isinstance(value, int | float | str):
        return value
    raise QueryError(f"an option of an index is a number, a word, True or False; got {value!r:.80}")
