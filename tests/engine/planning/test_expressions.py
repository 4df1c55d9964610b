"""The language of expressions, against Python with SQL's nulls."""

import math
import operator
import random
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import wgsdb
from support.graphs import grid_rows, random_model

SIGNS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
FUNCTIONS = {"abs": abs, "round": round, "sqrt": math.sqrt, "log": math.log, "exp": math.exp}


def strict(function, *parts):
    """No value if a part has none, or if the result is no finite number."""

    def run(row):
        values = [part(row) for part in parts]
        try:
            result = None if None in values else function(*values)
            return result if result is None or math.isfinite(result) else None
        except (ArithmeticError, ValueError):
            return None

    return run


def number(rng, depth):
    """The text of a number over edges, and a function of a row that gives it."""
    pick = rng.randrange(2 if depth == 0 else 7)
    if pick == 0:
        value = rng.choice([0, 1, 3, -2, 0.5, 2.25])
        return f"({value})", lambda row: value
    if pick == 1:
        name = rng.choice(["weight", "toll", "id", "source.level", "target.cost", "target.degree"])
        return name, operator.itemgetter(name)
    (a, first), (b, second) = number(rng, depth - 1), number(rng, depth - 1)
    if pick in (2, 3):
        sign = rng.choice(list(OPERATIONS))
        return f"({a} {sign} {b})", strict(OPERATIONS[sign], first, second)
    if pick == 4:
        name = rng.choice(list(FUNCTIONS))
        return f"{name}({a})", strict(FUNCTIONS[name], first)
    if pick == 5:
        extreme = rng.choice([min, max])
        return f"{extreme.__name__}({a}, -{b})", strict(lambda x, y: extreme(x, -y), first, second)
    c, test = condition(rng, depth - 1)
    return f"({a} if {c} else {b})", lambda row: first(row) if test(row) else second(row)


def condition(rng, depth):
    pick = rng.randrange(6 if depth == 0 else 9)
    (a, first), (b, second) = number(rng, depth), number(rng, max(depth - 1, 0))
    sign = rng.choice(list(SIGNS))
    if pick < 2:
        return f"{a} {sign} {b}", strict(SIGNS[sign], first, second)
    if pick == 2:
        return f"{a} is not None", lambda row: first(row) is not None
    if pick == 3:
        return f"{a} not in [1, 3, 0.5]", strict(lambda x: x not in (1, 3, 0.5), first)
    name = rng.choice(["kind", "source.kind", "target.text"])
    words = rng.sample(["x", "y", "A", "B", "red", "gold grey", "nothing"], rng.randint(1, 3))
    if pick == 4:
        return f"{name} in {words}", strict(words.__contains__, operator.itemgetter(name))
    if pick == 5:
        test = strict(lambda text: SIGNS[sign](text, words[0]), operator.itemgetter(name))
        return f"{name} {sign} {words[0]!r}", test
    (c, left), (d, right) = condition(rng, depth - 1), condition(rng, depth - 1)
    if pick == 6:
        return f"not ({c})", strict(operator.not_, left)
    decisive = pick == 7

    def junction(row):
        values = left(row), right(row)
        return decisive if decisive in values else None if None in values else not decisive

    return f"({c}) {'or' if decisive else 'and'} ({d})", junction


def rows_of(model):
    degrees = dict.fromkeys(model.nodes, 0)
    for edge in model.edges:
        for end in [edge.source, edge.target] if model.directed else {edge.source, edge.target}:
            degrees[end] += 1
    for edge in model.edges:
        row = {"toll": None, "id": edge.id} | edge.attrs
        for end, id in (("source", edge.source), ("target", edge.target)):
            node = model.nodes[id] | {"degree": degrees[id]}
            row |= {f"{end}.{name}": value for name, value in node.items()}
        yield row


@pytest.mark.parametrize("seed", range(20))
def test_conditions_and_costs_are_pythons_with_nulls(make_db, seed):
    rng, model = random.Random(seed), random_model(seed, edges=25)
    db, rows = model.load(make_db), list(rows_of(model))
    for _ in range(25):
        text, test = condition(rng, rng.randint(0, 2))
        expected = [row["id"] for row in rows if test(row)]
        assert [edge.id for edge in db.edges(where=text)] == expected, text
        assert [edge.id for edge in db.subgraph(model.nodes, where=text).edges] == expected, text
    for _ in range(15):
        text, value = number(rng, rng.randint(0, 3))
        costs = {row["id"]: value(row) for row in rows if value(row) is not None}
        if max(map(abs, costs.values()), default=0) > 1e15:
            continue
        whole = db.subgraph(model.nodes, weight=text)
        assert [edge.id for edge in whole.edges] == list(costs), text
        assert whole.cost == pytest.approx(sum(costs.values())), text
        if min(costs.values(), default=0) < 0:  # Its bounds must not have hidden that.
            with pytest.raises(wgsdb.QueryError, match="negative"):
                db.distances(list(model.nodes), weight=text)


@pytest.fixture
def odd(make_db):
    def day(number):
        return datetime(2020, 1, number, tzinfo=UTC)

    nodes = [
        ("a", {"text": "Café Noir", "odd name": 1, "größe": 2, "kind": "7", "mixed": 1.5}),
        ("a long id indeed", {"text": "it's", "class": "x", "mixed": "text", "degree": 9}),
        (5, {"mixed": True, "lat": 51.4706, "lon": -0.461941}),
        (2**62, {"mixed": day(2), "lat": 40.6398, "lon": -73.7789}),
        ("list", {"mixed": [1]}),
        ("big", {"mixed": -(2**60)}),
    ]
    edges = [
        ("a", 5, 1, {"big": 2**60, "at": day(1), "until": day(2)}),
        (5, 2**62, 2, {"big": 2**60 + 1, "at": day(3)}),
    ]
    return make_db(edges, nodes)


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ("`odd name` == 1 and größe == 2", ["a"]),
        ("`class` == 'x'", ["a long id indeed"]),
        ("text == \"it's\" or text == 'Café Noir'", ["a", "a long id indeed"]),
        ("contains('cafe') and kind == '7' and kind >= '7'", ["a"]),
        ("id in ['a', 5, 'none']", [5, "a"]),
        ("id == '5'", [5]),
        ("id > 5", [2**62]),
        ("id >= 'b'", ["big", "list"]),
        ("degree == 2", [5]),
        ("`degree` == 9", ["a long id indeed"]),
        ("mixed > 1", ["a"]),
        ("mixed == True", [5]),
        ("mixed < -1", ["big"]),
        ("mixed in ['text', 1.5]", ["a", "a long id indeed"]),
        ("mixed >= @when", [2**62]),
        ("id in @ids and lat is None", ["a"]),
        ("text == @attack", []),
        ("lat not in [1, None]", []),
        ("51 < lat <= 52 != 3", [5]),
        ("round(lat, 1) == 51.5", [5]),
        ("5539e3 < haversine(lat, lon, 51.4706, -0.461941) < 5540e3", [2**62]),
    ],
)
def test_names_and_values_of_nodes(odd, where, ids):
    params = {"when": datetime(2020, 1, 2), "ids": np.array(["a", "5"]), "attack": "' or 1 or '"}
    assert sorted((n.id for n in odd.nodes(where=where, params=params)), key=str) == ids
    assert len(odd.to_arrow("nodes", where=where, params=params)) == len(ids)


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        (f"big == {2**60 + 1}", [1]),
        (f"big + 1 > {2**60 + 1}", [1]),
        (f"big + 0 > {float(2**60)}", [1]),
        ("big * big > 1e36", [0, 1]),
        ("at >= '2020-01-02'", [1]),
        ("'2020-01-01T01:00+01:00' == at", [0]),
        ("until - at == 86400 and at + 86400 == until", [0]),
        ("source.id == 'a' or target.contains('noir')", [0]),
        ("weight / (weight - 1) is None", [0]),
        ("kind == 'road'", []),
        ("True", [0, 1]),
    ],
)
def test_names_and_values_of_edges(odd, where, ids):
    assert [edge.id for edge in odd.edges(where=where)] == ids
    assert [edge.id for edge in odd.edges(5, where=where)] == ids


@pytest.mark.parametrize(
    ("where", "error", "message"),
    [
        ("bigg > 1", wgsdb.NotFound, "column 1 .*did you mean 'big'"),
        ("1 < lat", wgsdb.NotFound, "column 5 .*source.lat"),
        ("weight > @limit", wgsdb.NotFound, "params has no 'limit'"),
        ("sqr(weight) > 1", wgsdb.NotFound, "did you mean 'sqrt'"),
        ("weight = 1", wgsdb.QueryError, "column 8 .*write =="),
        ("(weight > 1) & (big > 1)", wgsdb.QueryError, "write `and`"),
        ("weight >", wgsdb.QueryError, "at the end"),
        ("weight > 'a", wgsdb.QueryError, "never closed"),
        ("weight > '1'", wgsdb.QueryError, "a number cannot be compared with text"),
        ("at > 5", wgsdb.QueryError, "ISO 8601"),
        ("at > 'soon'", wgsdb.QueryError, "ISO 8601"),
        ("source.text", wgsdb.QueryError, "expected a condition"),
        ("weight in 3", wgsdb.QueryError, "needs a list"),
        ("weight > 1 # and big < 1", wgsdb.QueryError, "no meaning"),
        ("__import__('os').getcwd()", wgsdb.QueryError, "before a dot"),
        ("[x for x in weight]", wgsdb.QueryError, "not part of the language"),
        ("9 ** 9 ** 9", wgsdb.QueryError, "operators"),
        ("", wgsdb.QueryError, "empty"),
        (3, wgsdb.QueryError, "in a string"),
        pytest.param("1" * 10_001, wgsdb.QueryError, "the limit is 10,000", id="long"),
        pytest.param("-" * 9000 + "1", wgsdb.QueryError, "nested", id="deep"),
        pytest.param("(" * 500 + "1" + ")" * 500, wgsdb.QueryError, "nested", id="brackets"),
        pytest.param("1" + "+1" * 4000, wgsdb.QueryError, "nested", id="sum"),
        pytest.param("(id<" * 40 + "id" + "<id)" * 40, wgsdb.QueryError, "operations", id="chains"),
    ],
)
def test_a_fault_is_named_with_its_place(odd, where, error, message):
    with pytest.raises(error, match=message):
        odd.distance("a", 5, where=where)


PIECES = [
    "weight",
    "big",
    "at",
    "id",
    "kind",
    "source.id",
    "target.mixed",
    "source.text",
    "target.contains(",
    "min(",
    "round(",
    "log(",
    "haversine(",
    "(",
    ")",
    "[",
    "]",
    ",",
    ".",
    "+",
    "-",
    "*",
    "/",
    "<",
    "==",
    "!=",
    "in",
    "not",
    "is",
    "None",
    "and",
    "or",
    "if",
    "else",
    "True",
    "0",
    "1.5",
    "1e999",
    "99999999999999999999",
    "'a'",
    "'2020-01-01'",
    '"',
    "`",
    "@p",
    "@list",
    "é",
    "\\",
    "\x00",
    ";",
    "lambda:",
    "{}",
    "1j",
    "b''",
    "f'{id}'",
    "...",
]


@settings(max_examples=600, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.sampled_from(PIECES), max_size=7).map(" ".join) | st.text(max_size=12))
def test_any_text_is_answered_or_refused(odd, text):
    params = {"p": "\ud800", "list": [1, "a", None]}
    for keyword in ("where", "through", "weight"):
        try:
            assert odd.distance("a", 2**62, params=params, **{keyword: text}) >= 0
        except (wgsdb.QueryError, wgsdb.NotFound) as error:
            assert str(error)


def test_a_range_on_the_weight_reads_only_its_slice(make_db):
    db = make_db([("hub", leaf, leaf) for leaf in range(3000)])
    with db.measure() as io:
        assert db.degree("hub", where="100 <= weight < 110 and id != 105") == 9
    assert io.edges <= 11


def test_bounds_spare_a_cost_the_search_for_negatives(make_db):
    db = make_db([(a, b, w, {"gain": w - 5}) for a, b, w in grid_rows(40)])
    for filters in ({"weight": "10 - weight"}, {"weight": "gain", "where": "gain >= 0"}):
        with db.measure() as io:
            db.distances(0, cutoff=3, **filters)
        assert io.edges < 100


def test_params_may_be_durations_or_missing(odd):
    for day in (86400, timedelta(days=1), np.timedelta64(86400 * 10**9, "ns"), np.array(86400)):
        assert [edge.id for edge in odd.edges(where="at + @d == until", params={"d": day})] == [0]
    listed = {"some": pd.Series([2, None], dtype="Int64")}
    assert [edge.id for edge in odd.edges(where="weight in @some", params=listed)] == [1]
