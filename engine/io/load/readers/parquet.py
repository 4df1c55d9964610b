"""Parquet files, and Arrow's own (Feather)."""

from __future__ import annotations

from collections.abc import Iterator

import pyarrow as pa

from wgsdb.io.load.job import Load
from wgsdb.io.load.readers.frames import BATCH_ROWS, add_batches, arrow_batches
from wgsdb.io.load.source import Source
from wgsdb.storage.errors import InputError


def read(source: Source, load: Load) -> None:
    try:
        schema, batches = _open(source, load.format)
        # pandas stores an index that has no name under this one.
        names = [name for name in schema.names if not name.startswith("__index_level_")]
        if len(names) < len(schema):
            batches = (batch.select(names) for batch in batches)
        add_batches(load, source.name, names, arrow_batches(_validated(batches)))
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"{source.name} cannot be read as {load.format}: {error}") from None


def _open(source: Source, format: str) -> tuple[pa.Schema, Iterator[pa.RecordBatch]]:
    if format == "feather":
        reader = pa.ipc.open_file(source.file())
        return reader.schema, map(reader.get_batch, range(reader.num_record_batches))
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(source.file(), buffer_size=1 << 20, pre_buffer=False)
    batches = file.iter_batches(BATCH_ROWS, use_threads=False)
    return file.schema_arrow, batches if file.num_row_groups else iter(())  # Arrow 18 would fail.


def _validated(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Kernels trust offsets and UTF-8, and a damaged file may have neither right."""
    for batch in batches:
        batch.validate(full=True)
        yield batch
