"""Which column plays which part, and what type each has."""

from datetime import UTC, datetime

import pytest

import wgsdb
from support.loading import column, notes, triples


def table(*cells, name="x", delimiter=","):
    rows = [("source", "target", "one", name)] + [(i, i + 1, 1, c) for i, c in enumerate(cells)]
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


@pytest.mark.parametrize(
    ("cells", "type", "values"),
    [
        (["1", "", "NA", "-3", "+4", "n/a"], "int", [1, None, None, -3, 4, None]),
        ([str(2**63 - 1), "1"], "int", [2**63 - 1, 1]),
        (["1"] * 20 + ["0.5", "1e3"], "float", [1] * 20 + [0.5, 1000]),
        (["1.50"] * 20 + ["x", "NA"], "text", ["1.50"] * 20 + ["x", "NA"]),
        (["10115"] * 20 + ["01067"], "text", ["10115"] * 20 + ["01067"]),
        (["0x10", "0x11"], "text", ["0x10", "0x11"]),
        (["a", "\\N"], "text", ["a", None]),
        (['"1,234"'] * 20 + ['"2,5"'], "float", [1.234] * 20 + [2.5]),
        (['"1,234"'] * 20 + ['"1,234,567"'], "int", [1234] * 20 + [1234567]),
        (["1.234", "2"], "float", [1.234, 2]),
        (["2020-01-02", "2020-01-02 03:04"], "time", [utc(2020, 1, 2), utc(2020, 1, 2, 3, 4)]),
        (["2020-01-02T03:04:05.1234567+05:30"], "time", [utc(2020, 1, 1, 21, 34, 5, 123456)]),
        (["2020-02-28"] * 20 + ["2020-02-30"], "text", ["2020-02-28"] * 20 + ["2020-02-30"]),
        (["1/2/2024"] * 20 + ["13/2/2024"], "time", [utc(2024, 2, 1)] * 20 + [utc(2024, 2, 13)]),
        (["1/2/2024 9:05", "2/13/2024"], "time", [utc(2024, 1, 2, 9, 5), utc(2024, 2, 13)]),
        (["01.02.2024"], "time", [utc(2024, 2, 1)]),
        (["5 March 2024"], "time", [utc(2024, 3, 5)]),
    ],
)
def test_a_type_comes_from_all_rows(load, small_blocks, cells, type, values):
    db, report = load(table(*cells), weight="one")
    assert db.info()["columns"]["x"] == report.tables[0].columns["x"] == type
    assert column(db, "x") == values


@pytest.mark.parametrize("name", ["x", "weight"])
@pytest.mark.parametrize(
    ("cells", "point", "comma"),
    [(["1,234", "5"], [1234, 5], [1.234, 5]), (["1.250", "950"], [1.25, 950], [1250, 950])],
)
def test_an_ambiguous_number_asks_for_the_decimal_mark(load, name, cells, point, comma):
    text = table(*cells, name=name, delimiter=";")
    with pytest.raises(wgsdb.InputError, match=f"line 2, column '{name}': '{cells[0]}'.*--decimal"):
        load(text)
    for mark, values in ((".", point), (",", comma)):
        db, _ = load(text, weight=name, decimal=mark)
        assert [edge.weight for edge in db.edges()] == values


def test_another_column_may_show_the_decimal_mark(load):
    assert triples(load("from;to;weight;toll\na;b;1.250;0,5\n")[0]) == [("a", "b", 1250)]


def test_weights_have_one_decimal_mark(load, small_blocks):
    with pytest.raises(wgsdb.InputError, match=r"line 22.*'2,5' is not a number with --decimal"):
        load(table(*["1.5"] * 20, "2,5", name="weight", delimiter=";"))


def test_an_ambiguous_date_asks_for_the_order(load):
    with pytest.raises(wgsdb.InputError, match=r"line 2, column 'x': '01/02/2024'.*--dates"):
        load(table("01/02/2024"))
    assert column(load(table("01/02/2024"), dates="dmy")[0], "x") == [utc(2024, 2, 1)]
    assert column(load(table("01/02/2024"), dates="mdy")[0], "x") == [utc(2024, 1, 2)]


@pytest.mark.parametrize(
    ("text", "attrs"),
    [
        ('source,target,time\na,b,"[3, 5]"\n', {"low": 3, "high": 5}),
        ("source,target,weight\na,b,[3, 5.5]\n", {"low": 3, "high": 5.5}),
        ("a b [3, 5]\n", {"low": 3, "high": 5}),
        ("source,target,t,low\na,b,[3;5],x\n", {"t_low": 3, "t_high": 5, "low": "x"}),
        ("from,to,s,t\na,b,[1,2],[3,4]\n", {"s_low": 1, "s_high": 2, "t_low": 3, "t_high": 4}),
    ],
)
def test_an_interval_becomes_two_columns(load, text, attrs):
    assert load(text)[0].edge(0) == wgsdb.Edge(0, "a", "b", 1, None, attrs)


def test_the_only_numeric_column_is_the_weight_and_keeps_its_name(load):
    db, report = load("id,from,to,airline,km\n0,a,b,2B,70\n1,b,c,AF,\n")
    assert (triples(db), column(db, "km")) == ([("a", "b", 70), ("b", "c", None)], [70, None])
    assert report.tables[0].picked == {"source": "from", "target": "to", "weight": "km"}
    assert "no value in 1 of the rows" in notes(report)
    assert db.distance("a", "b", weight="km") == 70


def test_among_several_numeric_columns_none_is_guessed(load):
    text = "source,target,km,Minutes\na,b,70,9\n"
    db, report = load(text)
    assert triples(db) == [("a", "b", 1)]
    assert "one of 'km', 'Minutes', name it with --weight" in notes(report)
    assert triples(load(text, weight="minutes")[0]) == triples(load(text, weight=4)[0])
    with pytest.raises(wgsdb.NotFound, match="no column 'minuts'; did you mean 'Minutes'"):
        load(text, weight="minuts")


@pytest.mark.parametrize("cell", ["about 3", "NaN", "inf"])
def test_a_bad_cell_does_not_make_every_weight_one(load, cell):
    text = f"source,target,km\na,b,1\nb,c,{cell}\nc,d,2\n"
    with pytest.raises(wgsdb.InputError, match=f"line 3, column 'km': '?{cell}.*--unweighted"):
        load(text)
    assert triples(load(text, skip_bad=True)[0]) == [("a", "b", 1), ("c", "d", 2)]
    assert [weight for *_, weight in triples(load(text, unweighted=True)[0])] == [1, 1, 1]


def test_a_column_that_loses_its_part_is_kept(load):
    db, _ = load("source,target,weight,km,kind,mode\na,b,1,2,x,y\n", weight="km", edge_kind="mode")
    attrs = {"km": 2, "original_weight": 1, "original_kind": "x"}
    assert db.edge(0) == wgsdb.Edge(0, "a", "b", 2, "y", attrs)


def test_columns_without_a_header_are_named_or_picked(load):
    text = "2B,410,AER,KZN,7\n2B,410,ASF,KZN,9\n"
    with pytest.raises(wgsdb.InputError, match=r"no header.*--columns"):
        load(text)
    named, _ = load(text, columns=["airline", "code", "from", "to", "weight"])
    picked, _ = load(text, source=3, target="4", weight=5)
    assert triples(named) == triples(picked) == [("AER", "KZN", 7), ("ASF", "KZN", 9)]


def test_a_leading_count_of_edges_is_not_taken_for_the_source(load):
    text = "".join(f"{i} {i * 7 % 11} {i * 5 % 13} 0.5\n" for i in range(30))
    with pytest.raises(wgsdb.InputError, match="do not look like the ends"):
        load(text)
    assert triples(load(text, name="roads.cedge")[0])[1] == (7, 5, 0.5)


def test_the_parts_of_a_node(load):
    text = "Code,Type,Name,City,Rank,Fee\nLHR,hub,Heathrow,London,1,2.5\nX,,,Oslo,2,\n"
    db, _ = load(nodes=text)
    attrs = {"Name": "Heathrow", "City": "London", "Rank": 1, "Fee": 2.5}
    assert db.node("LHR") == wgsdb.Node("LHR", "hub", "Heathrow London", 1, attrs)
    assert (db.node("X").kind, db.node("X").text) == (None, "Oslo")
    db, _ = load(nodes=text, id="code", kind="City", text=["Code", "Rank"], cost="Fee")
    assert [(n.kind, n.text, n.cost) for n in db.nodes()] == [
        ("London", "LHR 1", 2.5),
        ("Oslo", "X 2", 1),
    ]
    db, _ = load(nodes="id,text,name\na,1984,x\n")
    assert db.node("a") == wgsdb.Node("a", None, "1984", 1, {"name": "x"})


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("New York\nOslo\nSan Juan\n", {"New York": "", "Oslo": "", "San Juan": ""}),
        ("id\nNew York\nSan Juan\n", {"New York": "", "San Juan": ""}),
        ("1\tthe\n2\tname\n3\tid\n", {1: "the", 2: "name", 3: "id"}),
        ("1\tA, B\n2\tC, D\n", {1: "A, B", 2: "C, D"}),
        ("Id,Label\ra,Ann Lee\r", {"a": "Ann Lee"}),
    ],
)
def test_lists_of_nodes(load, text, nodes):
    assert {node.id: node.text for node in load(nodes=text)[0].nodes()} == nodes
