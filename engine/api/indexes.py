"""Building and dropping indexes."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from wgsdb.api.lookups import describe_index
from wgsdb.arguments import check_choice
from wgsdb.handle import Handle
from wgsdb.planning.indexes import KINDS
from wgsdb.planning.names import ordered_column, stored_column
from wgsdb.storage.errors import NotFound, QueryError
from wgsdb.storage.file.catalog import IndexInfo
from wgsdb.storage.progress import Progress, silent


class Indexing(Handle):
    def create_index(
        self, name: str, on: str = "weight", *, progress: Progress | None = None, **options: Any
    ) -> dict[str, Any]:
        """Build the index `name` on a column, in place of any earlier one. All or nothing.

        Returns its entry in `info()["indexes"]`.
        """
        import inspect

        check_choice("index", name, KINDS)
        build = import_module(KINDS[name].module).build
        known = list(inspect.signature(build).parameters)[3:]
        for option in options.keys() - known:
            raise QueryError(f"the {name} index has no option {option!r}; it has {known}")
        # NumPy's scalars cannot go in the catalog.
        options = {k: v.item() if hasattr(v, "item") else v for k, v in options.items()}
        with self._write() as writer:
            catalog = writer.catalog
            column = ordered_column(catalog, on)
            index = IndexInfo(name, column, writer.new_prefix(name), options, [column])
            writer.reader.expect_scan()
            build(writer, index, progress or silent, **options)
            for other in list(catalog.indexes):
                if (other.name, other.on) == (name, column) and all(
                    other.options.get(key) == index.options.get(key) for key in KINDS[name].distinct
                ):
                    writer.drop_index(other)
            catalog.indexes.append(index)
        return describe_index(catalog, index)

    def refresh_indexes(self, *, progress: Progress | None = None) -> list[dict[str, Any]]:
        """Rebuild each stale index with the options that it had, in a commit of its own.

        Returns their entries in `info()["indexes"]`.
        """
        self._require_writable()
        with self._read() as reader:
            stale = [index for index in reader.catalog.indexes if index.stale]
        return [
            self.create_index(index.name, index.on, progress=progress, **index.options)
            for index in stale
        ]

    def drop_index(self, name: str, on: str | None = None) -> None:
        """Remove the indexes called `name`, or only the one on the column `on`."""
        with self._write() as writer:
            column = None if on is None else stored_column(writer.catalog, on)
            doomed = [
                index
                for index in writer.catalog.indexes
                if index.name == name and column in (None, index.on)
            ]
            if not doomed:
                raise NotFound(f"there is no {name} index" + (f" on {on}" if on else ""))
            for index in doomed:
                writer.drop_index(index)
