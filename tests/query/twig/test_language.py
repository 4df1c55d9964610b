"""The parser, tests on steps, and errors."""

import contextlib
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wgsdb
from wgsdb.planning.twig_syntax import MAX_DEPTH, MAX_LENGTH, MAX_STEPS, parse

NODES = [
    ("ann", {"kind": "author", "text": "Ann Müller", "city": "Oslo", "h": 1.5}),
    (7, {"kind": "author", "text": 'Bo "B" Li', "city": "Rome", "h": 3.0}),
    ("p1", {"kind": "paper", "text": "Data mining", "year": 2004, "on": date(2004, 5, 1)}),
    ("p2", {"kind": "paper", "text": "Mining data", "year": 2005, "on": date(2005, 6, 1)}),
    ("p3", {"kind": "paper", "big": 2**62 + 1}),
    ("v", {"kind": "trade fair"}),
]
EDGES = [("ann", "p1", 1), (7, "p2", 2), (7, "p3", 3), ("p1", "v", 1)]
PIECES = [*"[]/*@=<>!()\"' \\,7.-é\0", "//", "contains(", "paper", "@id", "@year", "@on", "1e999"]


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    with wgsdb.open(tmp_path_factory.mktemp("twig") / "library.wgs") as db:
        db.load(EDGES, NODES)
        yield db


def test_steps_come_in_written_order():
    steps = parse(" A [ //C[D] ] // B/'E f' ")
    assert [(s.parent, s.axis, s.kind) for s in steps] == [
        (-1, None, "A"),
        (0, "//", "C"),
        (1, "/", "D"),
        (0, "//", "B"),
        (3, "/", "E f"),
    ]


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ('"trade fair"', {"v"}),
        ('*[@id="ann"]', {"ann"}),
        ("*[@id=7]", {7}),
        ('*[@id="7"]', {7}),
        ('*[@id="007"]', set()),
        ('paper[@id="ann"]', set()),
        ("author[@id!=7]", {"ann"}),
        ("paper[@year>=2005]", {"p2"}),
        ("paper[@year>2004.5]", {"p2"}),
        ("paper[@year<2005]", {"p1"}),
        ("paper[@year<=2005][@year>2004]", {"p2"}),
        ("paper[@year!=2005]", {"p1"}),
        ("paper[@year=2004.5]", set()),
        ("paper[@year!=1e30]", {"p1", "p2"}),
        ("paper[@year<1e999]", {"p1", "p2"}),
        (f"*[@big={2**62 + 1}]", {"p3"}),
        (f"*[@big={2**62}]", set()),
        ("*[@h>1.5]", {7}),
        ("*[@h==3]", {7}),
        ('*[@on<"2005-01-01"]', {"p1"}),
        ("*[@city='Oslo']", {"ann"}),
        ('*[@city>"Oslo"]', {7}),
        ('*[@kind="author"]', {"ann", 7}),
        (r'*[@text="Bo \"B\" Li"]', {7}),
        ('*[contains("MULLER")]', {"ann"}),
        ('*[contains("data mining")]', {"p1"}),
        ('*[contains("data")][contains("mining")]', {"p1", "p2"}),
        ('*[contains("min")]', set()),
    ],
)
def test_tests_on_a_step(db, step, expected):
    assert {match.matches[0] for match in db.match(step)} == expected


@pytest.mark.parametrize(
    ("test", "expected"),
    [
        ("=true", [True]),
        ("=FALSE", [False]),
        ("=1", [1, "1"]),
        ("=1.0", [1]),
        ("=0", []),
        (">1", [True, False, 2.5, "word"]),
        ("!=1", [True, False, 2.5, "word", date(2004, 5, 1)]),
        ('<"2005-01-01"', ["1", date(2004, 5, 1)]),
    ],
)
def test_a_value_is_read_as_the_type_of_each_in_a_mixed_column(make_db, test, expected):
    values = [True, False, 1, 2.5, "1", "word", date(2004, 5, 1)]
    db = make_db([(0, "none", 1)], [(id, {"x": value}) for id, value in enumerate(values)])
    found = sorted(match.matches[0] for match in db.match(f"*[@x{test}]"))
    assert [repr(values[id]) for id in found] == list(map(repr, expected))


@pytest.mark.parametrize(
    ("twig", "place", "problem"),
    [
        ("", 0, "expected a kind"),
        ("author/", 7, "expected a kind"),
        ("author///paper", 8, "expected a kind"),
        ("author[/paper", 13, "expected ]"),
        ("author]", 6, "expected /"),
        ("author[@h 3]", 10, "expected ="),
        ('author[contains("x)]', 16, "never closed"),
        ("論文/]", 5, "expected a kind"),
    ],
)
def test_a_caret_points_at_a_syntax_error(db, twig, place, problem):
    with pytest.raises(wgsdb.QueryError, match=problem) as error:
        db.match(twig)
    assert str(error.value).splitlines()[1:] == [f"  {twig}", "  " + " " * place + "^"]


@pytest.mark.parametrize(
    ("twig", "message"),
    [
        ("autor/paper", "no kind 'autor'; did you mean 'author'"),
        ("zzz", "there are .*'paper'"),
        ("paper[@yaer=1]", "did you mean 'year'"),
        ("paper[@year=soon]", "@year must be a number"),
        ("*" * (MAX_LENGTH + 1), "the limit is 4,000"),
        ("*" + "/*" * MAX_STEPS, "the limit is 32 steps"),
        ("*" + "[/*" * (MAX_DEPTH + 1) + "]" * (MAX_DEPTH + 1), "levels of nesting"),
        (None, "must be text"),
    ],
    ids=range(8),
)
def test_a_bad_twig_is_refused_at_once(db, twig, message):
    with pytest.raises(wgsdb.QueryError, match=message):
        db.match(twig, k=None)


@pytest.mark.parametrize("method", ["auto", "hr-join", "m-way"])
def test_the_largest_twigs_are_answered(make_db, method):
    db = make_db([(i, i + 1, 1) for i in range(MAX_STEPS)], directed=True)
    assert [m.cost for m in db.match("*" + "/*" * (MAX_STEPS - 1), method=method)] == [31, 31]
    assert db.match("*" + "[/*]" * (MAX_STEPS - 1), k=1, method=method)[0].cost == 1


@given(
    st.binary().map(lambda raw: raw.decode(errors="surrogateescape"))
    | st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
)
def test_any_text_is_answered_or_refused(db, text):
    for twig in (text, f"paper[{text}]", f"*[@year{text}]", f'*[contains("{text}")]'):
        with contextlib.suppress(wgsdb.QueryError):
            assert db.match(twig).exact
