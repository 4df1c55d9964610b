"""Arrow arrays as the plain buffers that the kernels take."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from wgsdb.storage.file.catalog import ColumnType
from wgsdb.storage.graph.interner import Interner


def is_text(array: pa.Array) -> bool:
    return bool(pa.types.is_string(array.type) or pa.types.is_large_string(array.type))


def type_of(array: pa.Array) -> ColumnType:
    """The type of a column that holds only these values."""
    if array.type == pa.int64():
        return "int"
    if array.type == pa.float64():
        return "float"
    if pa.types.is_timestamp(array.type):
        assert array.type.unit == "us"
        return "time"
    return "text" if is_text(array) else "any"


def fixed_values(array: pa.Array, dtype: type[np.generic]) -> NDArray[Any]:
    """An array's values in place, whatever lies under its nulls.

    Arrow's own `to_numpy` imports pandas where that is installed, which takes longer than
    most loads.
    """
    if not len(array):
        return np.zeros(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype)[array.offset : array.offset + len(array)]


def present(array: pa.Array) -> NDArray[np.bool_]:
    """Which values are not null, in an array that has nulls."""
    bits = np.unpackbits(np.frombuffer(array.buffers()[0], np.uint8), bitorder="little")
    return bits[array.offset : array.offset + len(array)].view(np.bool_)


def string_buffers(array: pa.Array) -> tuple[NDArray[np.int64], Any]:
    """The offsets and bytes of a text or binary array that is not empty."""
    large = pa.types.is_large_string(array.type) or pa.types.is_large_binary(array.type)
    _, offsets, data = array.buffers()
    bounds = np.frombuffer(offsets, np.int64 if large else np.int32, array.offset + len(array) + 1)
    return bounds[array.offset :].astype(np.int64, copy=False), data or b""


def intern(keys: Interner, *arrays: pa.Array) -> NDArray[np.uint32]:
    """Number the int64 or text values of one array, or of two by turns. None may be null."""
    if not len(arrays[0]):
        return np.zeros(0, np.uint32)
    assert all(not a.null_count and (is_text(a) or a.type == pa.int64()) for a in arrays)
    return keys.add_by_turns(
        *(string_buffers(a) if is_text(a) else (fixed_values(a, np.int64), None) for a in arrays)
    )
