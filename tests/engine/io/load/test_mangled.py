"""Generated tables come back as they were, and mangled files load or are refused by name."""

import contextlib
import csv
import io
import json

import openpyxl
import pyarrow as pa
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pyarrow import parquet

import wgsdb
from support.loading import triples
from wgsdb.io.load.readers.split import Split

quick = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=30)
ids = st.text("ab7 ,;|\t\"'#%[]\n\r\\é0-", min_size=1, max_size=6)
weights = st.integers(-(2**53), 2**53) | st.floats(allow_nan=False, allow_infinity=False)


def as_csv(rows, **dialect):
    text = io.StringIO(newline="")
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@settings(max_examples=150)
@given(st.lists(st.lists(ids, min_size=1, max_size=4), min_size=1), st.sampled_from(",;|\t "))
def test_cells_are_split_as_the_csv_module_wrote_them(rows, delimiter):
    text = as_csv(rows, delimiter=delimiter, quoting=csv.QUOTE_ALL)
    split = Split(text.encode(), delimiter, None, 1, True)
    assert [split.row(index) for index in range(len(split.rows))] == rows
    assert split.line == len(text.encode().splitlines()) + 1


@quick
@given(
    rows=st.lists(st.tuples(ids, ids, weights), min_size=1, max_size=8),
    delimiter=st.sampled_from(",|\t"),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_generated_table_comes_back(load, small_blocks, rows, delimiter, ending, encoding):
    dialect = {"delimiter": delimiter, "lineterminator": ending, "quoting": csv.QUOTE_NONNUMERIC}
    text = as_csv([("source", "target", "weight"), *rows], **dialect)
    db, _ = load(text.encode(encoding))
    assert [(str(a), str(b), weight) for a, b, weight in triples(db)] == rows


def samples():
    rows = [
        ["from", "to", "km", "on", "span"],
        ["a b", 1, 1.5, "2020-01-02", "[1, 2]"],
        ["é", 2, 2000, "2021-03-04T05:06Z", "[3, 4]"],
    ]
    records = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    book, sheet, table = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(sheet)
    parquet.write_table(pa.Table.from_pylist(records), table, compression="none")
    return {
        "csv": as_csv(rows).encode(),
        "spaces": b"% sym\n# From To\n1 2 1,5\n2  3\t4\n",
        "utf-16": as_csv(rows, delimiter=";").encode("utf-16"),
        "jsonl": "\n".join(map(json.dumps, records)).encode(),
        "dict-list": b"a b {'weight': 1.5}\nb c {'x': [1, 'y']}\n",
        "steinlib": b"SECTION Graph\nNodes 2\nEdges 1\nE 1 2 3\nEND\nSECTION Terminals\nT 1\nEND\n",
        "excel": sheet.getvalue(),
        "parquet": table.getvalue(),
    }


SAMPLES = samples()
pieces = st.sampled_from([*(bytes([byte]) for byte in b'",;\t \r\n#[]{}.-e9\0\xff'), b"", b"nan"])
edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 3), pieces), min_size=1, max_size=4)


@pytest.mark.parametrize("sample", SAMPLES)
@quick
@given(edits=edits, skip_bad=st.booleans(), role=st.sampled_from(["edges", "edges", "nodes"]))
def test_a_mangled_file_loads_or_is_refused(load, sample, edits, skip_bad, role):
    content = bytearray(SAMPLES[sample])
    for share, removed, piece in edits:
        start = int(share * len(content))
        content[start : start + removed] = piece
    with contextlib.suppress(wgsdb.InputError):
        db, report = load(**{role: content}, skip_bad=skip_bad)
        assert (len(list(db.nodes())), len(list(db.edges()))) == (report.nodes, report.edges)
