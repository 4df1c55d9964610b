"""One table, saved in many ways, is one graph."""

import bz2
import gzip
import io
import json
import lzma
import sys
import zipfile
from datetime import UTC, datetime

import openpyxl
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

import wgsdb
from support.loading import column, notes, triples

EDGES = [("Zoë", "Mill", 1250.5), ("Mill", 7, 3.25), (7, "007", 12), ("007", "NA", 0)]
BODY = "Zoë,Mill,1250.5\nMill,7,3.25\n7,007,12\n007,NA,0\n"
CSV = "source,target,weight\n" + BODY
SEMICOLONS = CSV.replace(",", ";")
TABLE = pa.table([[str(e[0]) for e in EDGES], [str(e[1]) for e in EDGES], [e[2] for e in EDGES]],
                 names=["source", "target", "weight"])  # fmt: skip


def zipped(**members):
    with io.BytesIO() as buffer:
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        return buffer.getvalue()


def written(write):
    buffer = io.BytesIO()
    write(TABLE, buffer)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def with_header(header):
    return f"{header}\n{BODY}"


FORMS = {
    "plain": CSV,
    "no header": BODY,
    "no last line break": CSV.rstrip(),
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "tabs": CSV.replace(",", "\t"),
    "bars": CSV.replace(",", "|"),
    "spaces": CSV.replace(",", "  "),
    "spaces, no header": " " + BODY.replace(",", " "),
    "spaces and remarks": BODY.replace(",", " ").replace("\n", " # a remark\n"),
    "spaces after commas": CSV.replace(",", ", "),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "decimal commas, no header": BODY.replace(",", ";").replace(".", ","),
    "decimal commas between spaces": BODY.replace(",", " ").replace(".", ","),
    "thousands points": SEMICOLONS.replace(".", ",").replace("1250", "1.250"),
    "thousands commas": CSV.replace("1250.5", '"1,250.5"'),
    "quoted": "".join('"' + line.replace(",", '", "') + '"\n' for line in CSV.splitlines()),
    "trailing separators": CSV.replace("\n", ",\n") + ",,,\n",
    "trailing separators, no header": BODY.replace("\n", ",\n"),
    "empty rows": "\n" + CSV.replace("\n", "\n  \n\n"),
    "title": "Our roads,,\n,,\n" + CSV,
    "title, no header": "Our roads\n\n" + BODY,
    "comments": "# made today, by us\n% and so on\n" + CSV + '# the "end\n',
    "header in a comment": with_header("# source,target,weight"),
    "separator hint": "sep=;\n" + SEMICOLONS,
    "upper case": with_header(" SOURCE , Target ,Weight (km)"),
    "from and to": with_header("from,to,km"),
    "src and dst": with_header("src,dst,w"),
    "longer names": with_header("Source Airport,Destination Airport,Distance"),
    "other names": with_header("von,nach,länge"),
    "Neo4j": with_header(":START_ID,:END_ID,weight:float"),
    "Gremlin": with_header("~from,~to,dist:Double"),
    "arrows": "".join(f"{a} -- {b} {w}\n" for a, b, w in EDGES),
    "reversed": "".join(",".join(line.split(",")[::-1]) + "\n" for line in CSV.splitlines()),
    "pandas' index": "".join(f"{i - 1 if i else ''},{x}\n" for i, x in enumerate(CSV.split())),
    "BOM": CSV.encode("utf-8-sig"),
    "UTF-16": CSV.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CSV.encode("utf-16-be"),
    "UTF-32": CSV.encode("utf-32"),
    "Windows-1252": CSV.encode("cp1252"),
    "gzip": gzip.compress(CSV.encode(), mtime=0),
    "bz2": bz2.compress(CSV.encode()),
    "xz": lzma.compress(CSV.encode()),
    "zip": zipped(**{"README": "hello", "__MACOSX/._e.csv": "x", "graph/e.csv": CSV}),
    "Parquet": written(parquet.write_table),
    "Parquet in gzip": gzip.compress(written(parquet.write_table), mtime=0),
    "Feather": written(feather.write_feather),
    "JSON Lines": "".join(json.dumps(row) + "\n" for row in TABLE.to_pylist()),
    "JSON array": json.dumps(TABLE.to_pylist(), indent=2),
    "NetworkX's list": "".join(f"{a} {b} {{'weight': {w}}}\n" for a, b, w in EDGES),
    "Excel": workbook(Sheet=[TABLE.schema.names, *EDGES]),
    "Excel with margins": workbook(About=[["Hello"]], Data=[[], [None, "From", "To", "km"]]
                                   + [[None, *edge] for edge in EDGES]),
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_graph(load, small_blocks, form):
    db, report = load(FORMS[form], name="edges")
    assert triples(db) == EDGES
    assert (report.nodes, report.edges, report.directed) == (5, 4, False)


def test_standard_input_and_open_files(make_db, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FORMS["gzip"])))
    for given in ("-", io.StringIO(CSV), io.BytesIO(FORMS["Parquet"])):
        db = make_db()
        db.load(given)
        assert triples(db) == EDGES


def test_members_of_an_archive(make_db, save):
    path = save(zipped(**{"e.csv": CSV, "n.csv": "id,name\nMill,The mill\n"}), "both.zip")
    db = make_db()
    with pytest.raises(wgsdb.InputError, match=r"holds 2 files.*both\.zip/e\.csv"):
        db.load(path)
    db.load(path / "e.csv", path / "n.csv")
    assert (triples(db), db.node("Mill").text) == (EDGES, "The mill")


def test_sheets_of_a_workbook(make_db, save):
    when = datetime(2020, 1, 2, 3, 4)
    links = [["from", "to", "km", "at"], ["a\nb", 2.0, 5, when], ["c", 2, "#DIV/0!", when]]
    path = save(workbook(One=[["id", "name"], [2, "two"]], Two=links), "book.xlsx")
    db = make_db()
    with pytest.raises(wgsdb.InputError, match="sheet 'Two', row 3, column 'km': '#DIV/0!'"):
        db.load(path, path, weight="km")
    with pytest.raises(wgsdb.NotFound, match="its sheets are 'One', 'Two'"):
        db.load(path, sheet="Three")
    db.load(path, path, skip_bad=True)
    assert (triples(db), db.node(2).text) == ([("a\nb", 2, 5)], "two")
    assert column(db, "at") == [when.replace(tzinfo=UTC)]


@pytest.mark.parametrize(("name", "encoding"), [("北京大学", "gbk"), ("Москва", "cp1251")])
def test_other_encodings_must_be_named(load, name, encoding):
    content = f"source,target\na,b\nb,{name}\n".encode(encoding)
    with pytest.raises(wgsdb.InputError, match=r"line 3.*--encoding"):
        load(content)
    assert load(content, encoding=encoding)[0].edge(1).target == name


def test_a_file_has_one_encoding(load, small_blocks):
    filler = b"a,b,1\n" * 20
    assert "Windows-1252" in notes(load(filler + b"caf\xe9,b,1\n")[1])
    for first, last in (("é".encode(), b"\xe9"), (b"\xe9", "é".encode())):
        with pytest.raises(wgsdb.InputError, match=r"line 22.*--encoding"):
            load(first + b",b,1\n" + filler + last + b",b,1\n")


@pytest.mark.parametrize("form", ["gzip", "bz2", "xz", "zip", "Parquet", "Feather", "Excel"])
def test_a_file_that_is_cut_short_is_refused(load, form):
    with pytest.raises(wgsdb.InputError, match=r"cut short|cannot be read"):
        load(FORMS[form][:-12])


def test_hash_signs_and_spaces_stay_in_names(load):
    db, report = load("C#,F#,2\nF#,item#7,3\nitem#7,New Town,4\nitem#8,New Town,1\n")
    assert (report.nodes, report.edges, db.distance("C#", "item#8")) == (5, 4, 10)


def test_quotes_commas_and_line_breaks_stay_in_cells(load, small_blocks):
    db, report = load(
        '\ufeffsource,target,weight\r\n"Oak, Upper","the ""Mill""",2\r\n'
        '"the ""Mill""","Pier\nNorth",3\r\n"Pier\nNorth",dir\\,4\r\n'
    )
    names = ["Oak, Upper", 'the "Mill"', "Pier\nNorth", "dir\\"]
    assert ([node.id for node in db.nodes()], report.edges) == (names, 3)
    assert db.distance(names[0], names[-1]) == 9


def test_a_quote_may_be_text_between_tabs(load):
    db, _ = load(nodes='1\t"Big" data\n2\tThe 5" disk\n3\t"open\n')
    assert [node.text for node in db.nodes()] == ['"Big" data', 'The 5" disk', '"open']


def test_ids_that_start_as_comments_do(load):
    text = "#love,#peace,2\nann,#love,3\n#war,ann,1\n"
    db, report = load(text)
    assert (db.distance("#peace", "#war"), "read as data" in notes(report)) == (6, True)
    assert triples(load(text, comment="#")[0]) == [("ann", "#love", 3)]
    assert triples(load("#nodes 3\n1 2\n#2 4\n2 3\n3 1\n")[0]) == [(1, 2, 1), (2, 3, 1), (3, 1, 1)]


@pytest.mark.parametrize(
    "text", ["u,v,2\nv,w,3\n", "node1,node2\nnode2,node3\n", "source,sink,4\nsink,b,1\n"]
)
def test_ids_that_look_like_a_header_are_data(load, text):
    assert load(text)[1].edges == 2


@pytest.mark.parametrize("header", ["u,v", "parent,child", "gene_a,gene_b", "node1,node2"])
def test_a_pair_of_names_is_a_header_above_other_ids(load, header):
    assert triples(load(f"{header}\nann,bob\n")[0]) == [("ann", "bob", 1)]
    assert load("node1,node2\nnode3,node4\n")[1].edges == 2


def test_what_only_looks_like_a_delimiter_or_a_header(load):
    assert triples(load("Smith, J;Doe, K\n")[0]) == [("Smith, J", "Doe, K", 1)]
    assert triples(load("# from a to b\n1 2 3 4\n")[0]) == [(1, 2, 1)]
    assert "['a', 'b 3'] was read as an edge" in notes(load("a\tb 3\n")[1])
    assert "counts the nodes" in notes(load("5 5\n1 2\n2 3\n3 4\n4 5\n5 1\n")[1])


def test_triples_have_their_kind_in_the_middle(load):
    db, _ = load("ann\tknows\tbob\nbob\tlikes\tcy\n")
    assert db.edge(1) == wgsdb.Edge(1, "bob", "cy", 1, "likes", {})


def test_a_header_that_cannot_be_told_is_noted(load):
    text = "person,friend\nann,bob\nbob,cy\ncy,ann\n"
    assert "--header" in notes(load(text)[1])
    assert load(text, header=True)[1].edges == 3
    assert load("source,target\na,b\n", header=False)[1].edges == 2
    assert "header repeated" in notes(load("source,target\na,b\nsource,target\nb,c\n")[1])


@pytest.mark.parametrize(
    ("text", "directed"),
    [
        ("# Directed graph: votes\n# FromNodeId\tToNodeId\n1\t2\n", True),
        ("# Undirected graph: roads\n1 2\n", False),
        ("% asym unweighted\n% 1 2 2\n1 2\n", True),
        ("% sym unweighted\n1 2\n", False),
        ("Source,Target,Type\r1,2,Directed\r", True),
        ("Source,Target,Type\r1,2,Undirected\r", False),
    ],
)
def test_direction_is_taken_from_the_file(load, text, directed):
    db, _ = load(text)
    assert (db.info()["directed"], triples(db), db.edge(0).kind) == (directed, [(1, 2, 1)], None)
    assert load(text, directed=not directed)[1].directed is not directed


def test_mixed_direction_must_be_settled(load):
    text = "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n"
    with pytest.raises(wgsdb.InputError, match="both directed and undirected"):
        load(text)
    assert load(text, directed=False)[1].edges == 2


def test_typed_headers(load):
    db, _ = load(
        ":START_ID(P),:END_ID(P),:TYPE,since:int,x:IGNORE\n1,2,KNOWS,1999,y\n",
        "pid:ID(P),:LABEL,zip:string,age:int\n1,Person,10115,40\n",
    )
    assert db.edge(0) == wgsdb.Edge(0, 1, 2, 1, "KNOWS", {"since": 1999})
    assert db.node(1) == wgsdb.Node(1, "Person", "10115", 1, {"zip": "10115", "age": 40})


def test_two_spaces_of_ids_are_not_merged_in_silence(load, make_db):
    spaces = ":START_ID(User),:END_ID(Film)\n1,2\n2,3\n"
    assert triples(load(spaces)[0]) == [("User:1", "Film:2", 1), ("User:2", "Film:3", 1)]
    with pytest.raises(wgsdb.InputError, match=r"shares ids.*--source-prefix"):
        make_db(io.StringIO(spaces))
    with pytest.raises(wgsdb.InputError, match="bipartite"):
        load("% bip unweighted\n1 1\n")
    assert "share 1 ids" in notes(load("userId,movieId,rating\n1,1,4\n")[1])
    db, _ = load("userId,movieId\n1,1\n", "id,name\n1,Up\n", target_prefix="m", id_prefix="m")
    assert (triples(db), db.node("m1").text) == ([(1, "m1", 1)], "Up")
