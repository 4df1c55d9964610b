"""Writing the graph to files, a block of rows at a time.

Invariant: every file is complete under a draft name before any takes its own.
"""

from __future__ import annotations

import gzip
import json
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from xxhash import xxh3_64_hexdigest

from wgsdb.arguments import is_on
from wgsdb.io import bundle
from wgsdb.io.export import markup
from wgsdb.io.export.arrow_batches import TEXT, OutputGraph, OutputTable
from wgsdb.io.export.geojson import geojson_lines
from wgsdb.storage.errors import InputError, StorageError
from wgsdb.storage.file.environment import create_file, sync_folder
from wgsdb.storage.file.lock import WAIT_SECONDS, lock_for_writing
from wgsdb.storage.progress import Progress, silent

_LINES = {"graphml": markup.graphml_lines, "dot": markup.dot_lines, "geojson": geojson_lines}
FORMATS = ("csv", "parquet", *_LINES)
_SUFFIXES = {"gv": "dot", "pq": "parquet"}


def export(
    graph: OutputGraph,
    name: str | os.PathLike[str],
    format: str | None,
    verbatim: bool,
    progress: Progress = silent,
    database: str = "",
) -> dict[str, Any]:
    """`database` is the file that the graph came from, which is never written over."""
    path = os.path.expanduser(os.fsdecode(name))
    if path == "-":
        raise InputError("export writes files, not standard output; give a name")
    format, verbatim, guarded = _format(path, format), is_on("verbatim", verbatim), 0
    try:
        with _Drafts(database) as drafts:
            if format in _LINES:
                with drafts.open(path) as file:
                    file.writelines(map(str.encode, _LINES[format](graph, progress)))
            else:
                guarded = _write_tables(graph, drafts, path, format, verbatim, progress)
    except OSError as error:
        raise StorageError(f"cannot write {path}: {error.strerror or error}") from None
    counts = {"nodes": graph.nodes, "edges": graph.edges, "guarded": guarded}
    return {"format": format, "files": list(drafts.names), **counts}


def _format(path: str, given: str | None) -> str:
    given = None if given is None else str(given)
    suffix = os.path.splitext(re.sub(r"\.gz$", "", path.lower()))[1][1:]
    format = (given or suffix).lower()
    if (format := _SUFFIXES.get(format, format)) in FORMATS:
        return format
    problem = f"unknown format {given!r}" if given else f"the name {path!r} shows no format"
    raise InputError(f"{problem}; the formats, and their endings, are {', '.join(FORMATS)}")


class _Drafts:
    """Files that take their names if the `with` block ends well, and otherwise vanish."""

    def __init__(self, database: str) -> None:
        self._database = database
        self._locks = ExitStack()
        self.names: dict[str, str] = {}

    def __enter__(self) -> _Drafts:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        left = dict(self.names)
        try:
            for path, draft in self.names.items() if kind is None else ():
                os.replace(draft, os.path.realpath(path))
                del left[path]
                sync_folder(draft)
        finally:
            for draft in left.values():
                with suppress(OSError):
                    os.remove(draft)
            self._locks.close()

    @contextmanager
    def open(self, path: str) -> Iterator[Any]:
        real = os.path.realpath(path)
        if real in (self._database, self._database + "-lock"):
            raise StorageError(f"cannot export to {path}: it is the database itself")
        if os.path.exists(real + "-lock") or (real.endswith("-lock") and os.path.exists(real[:-5])):
            raise StorageError(f"cannot export to {path}: it belongs to a database")
        if os.path.exists(real) and not os.path.isfile(real):
            raise StorageError(f"cannot export to {path}: it is not a regular file")
        # One name for each target, so that the next export takes over what a killed one left.
        folder, name = os.path.split(real)
        draft = os.path.join(folder, f".export-{xxh3_64_hexdigest(os.fsencode(name))}")
        create_file(draft)
        self._locks.callback(lock_for_writing(draft, WAIT_SECONDS).release)
        with open(draft, "wb") as file:
            self.names[path] = draft
            with suppress(FileNotFoundError):
                os.chmod(draft, os.stat(real).st_mode & 0o777)
            packed = path.lower().endswith(".gz")
            with gzip.GzipFile("", "wb", 4, file, 0) if packed else nullcontext(file) as stream:
                yield stream
            file.flush()
            os.fsync(file.fileno())


def _write_tables(
    graph: OutputGraph, drafts: _Drafts, path: str, format: str, verbatim: bool, progress: Progress
) -> int:
    """Returns how many cells were guarded against being run as formulas."""
    guarded = 0
    description = {"wgsdb": bundle.VERSION, "format": format, "directed": graph.directed}
    description |= {"terminals": None, "text": []} | graph.meta
    for name, target in (("edges", path), ("nodes", bundle.nodes_path(path))):
        table = graph.table(name)
        with drafts.open(target) as file:
            if format == "csv":
                count = _write_csv(table, file, verbatim, progress)
            else:
                count = _write_parquet(table, file, progress)
        guarded += count
        description[name] = {
            "checksum": bundle.checksum(drafts.names[target]),
            "guarded": count,
            "columns": [field._asdict() for field in table.fields],
        }
    with drafts.open(bundle.description_path(path)) as file:
        file.write(json.dumps(description, indent=1).encode() + b"\n")
    return guarded


def _write_csv(table: OutputTable, file: Any, verbatim: bool, progress: Progress) -> int:
    """Text is always quoted, which tells empty text from no value."""
    from pyarrow import csv

    names, count = pa.array(table.schema.names, TEXT), 0
    header = (names if verbatim else bundle.guarded(names)).to_pylist()
    quoted = ('"' + n.replace('"', '""') + '"' if re.search(r"\W", n) else n for n in header)
    file.write(",".join(quoted).encode() + b"\n")
    for batch in table.batches(progress):
        arrays = batch.columns
        for at, array in enumerate(arrays):
            if array.type == TEXT and not verbatim:
                arrays[at] = bundle.guarded(array)
                count += pc.sum(pc.not_equal(array, arrays[at]), min_count=0).as_py()
        batch = pa.RecordBatch.from_arrays(arrays, schema=table.schema)
        csv.write_csv(batch, file, csv.WriteOptions(include_header=False, batch_size=8192))
    return count


def _write_parquet(table: OutputTable, file: Any, progress: Progress) -> int:
    from pyarrow.parquet import ParquetWriter

    with ParquetWriter(file, table.schema) as writer:
        for batch in table.batches(progress):
            writer.write_batch(batch)
    return 0
