"""A graph on its way out: two tables, each a stream of Arrow batches of one schema."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from wgsdb.io.export.mixed import from_json
from wgsdb.io.load.infer import parsing
from wgsdb.io.load.infer.arrays import TIME, to_values
from wgsdb.storage.progress import Progress, silent

TEXT = pa.large_string()
# Values of mixed types are JSON.
TYPES = {"int": pa.int64(), "float": pa.float64(), "time": TIME, "bool": pa.bool_()}
TYPES |= dict.fromkeys(("text", "any"), TEXT)
_FIRST = ("weight", "kind", "text", "cost")


class Field(NamedTuple):
    """`name` heads the column, and differs from `attribute` only if ids have taken that name."""

    name: str
    type: str
    # None for a column of ids.
    attribute: str | None = None
    is_weight: bool = False


def schema_of(fields: list[Field]) -> pa.Schema:
    return pa.schema([(field.name, TYPES[field.type]) for field in fields])


class OutputTable(ABC):
    """The columns of ids come first. They are int64 if all ids are integers, and otherwise text."""

    fields: list[Field]

    @property
    def schema(self) -> pa.Schema:
        return schema_of(self.fields)

    @abstractmethod
    def batches(self, progress: Progress = silent) -> Iterator[pa.RecordBatch]: ...

    def whole(self) -> pa.Table:
        return pa.Table.from_batches(list(self.batches()), self.schema)

    def records(self, progress: Progress = silent) -> Iterator[tuple[list[Any], dict[str, Any]]]:
        """Each row's ids, and the attributes that it has, as Python values."""
        names = [field.attribute for field in self.fields if field.attribute is not None]
        keys = len(self.fields) - len(names)
        for batch in self.batches(progress):
            for row in zip(*map(python_values, self.fields, batch.columns), strict=True):
                values = zip(names, row[keys:], strict=True)
                yield list(row[:keys]), {name: value for name, value in values if value is not None}


class OutputGraph(NamedTuple):
    """`table` gives the "nodes" or the "edges". `meta` is what a table cannot say."""

    table: Callable[[str], OutputTable]
    directed: bool
    nodes: int
    edges: int
    meta: dict[str, Any]


def headed(attributes: Iterable[str], keys: set[str]) -> Iterator[tuple[str, str]]:
    """Each attribute, in the order of its column, and that column's name."""
    names = list(attributes)
    taken = {*keys, *names}
    for attribute in dict.fromkeys([*(name for name in _FIRST if name in names), *names]):
        name = attribute
        while attribute in keys and name in taken:
            name = f"original_{name}"
        yield attribute, name


def python_values(field: Field, array: pa.Array) -> list[Any]:
    """Among text ids, one that spells an integer is that integer."""
    values: list[Any] = to_values(array) if array.type == TIME else array.to_pylist()
    if field.type == "any":
        return list(map(from_json, values))
    if field.attribute is None and field.type == "text":
        for at in np.flatnonzero(parsing.matches(array, r"-?\d{1,19}")).tolist():
            if str(number := int(values[at])) == values[at] and -(2**63) <= number < 2**63:
                values[at] = number
    return values
