"""What `export` and `load` agree on for CSV and Parquet: three files, side by side.

`NAME.csv` has the edges and `NAME.nodes.csv` the nodes, as plain tables. `NAME.csv.json` has what
a table cannot say: direction, types, and a checksum that ties it to each of the two.
"""

from __future__ import annotations

import os
import re

import pyarrow as pa
import pyarrow.compute as pc
from xxhash import xxh3_64

from wgsdb.display import FORMULA

VERSION = 1


def nodes_path(path: str) -> str:
    stem, suffix = os.path.splitext(re.sub(r"(?i)\.gz$", "", path))
    return f"{stem}.nodes{suffix}{path[len(stem + suffix) :]}"


def description_path(path: str) -> str:
    return path + ".json"


def checksum(path: str) -> str:
    state = xxh3_64()
    with open(path, "rb") as file:
        while chunk := file.read(1 << 20):
            state.update(chunk)
    return state.hexdigest()


def guarded(texts: pa.Array) -> pa.Array:
    """With an apostrophe before each formula. A negative integer is none."""
    return pc.replace_substring_regex(texts, f"^({FORMULA})", r"'\1")


def unguarded(texts: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(texts, f"^'({FORMULA})", r"\1")
