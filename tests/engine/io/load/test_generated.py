"""Generated tables come back as they were."""

import csv
import io

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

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
