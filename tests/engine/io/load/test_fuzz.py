"""A mangled file of any format loads whole or is refused by name, and never crashes.

The run is seeded and short. WGSDB_FUZZ_ROUNDS and WGSDB_FUZZ_SEED make a longer or another one.
"""

import io
import itertools
import os
import random
import re
import sqlite3
import zipfile
from contextlib import closing, suppress

import openpyxl
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

import wgsdb
from wgsdb.io.load import source
from wgsdb.io.load.readers.split import Split, are_plain_decimals, plain_integers

ROUNDS = int(os.environ.get("WGSDB_FUZZ_ROUNDS", 10))
SEED = os.environ.get("WGSDB_FUZZ_SEED", "0")
ROWS = [
    ["from", "to", "km", "on", "span", "takes"],
    ["a b", 1, 1.5, "2020-01-02", "[1, 2]", "00:12:30"],
    ["é", 2, 2000, "2021-03-04T05:06Z", "[3, 4]", "PT1H"],
]
TABLE = pa.Table.from_pylist([dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]])
CSV = "".join(";".join(map(str, row)) + "\n" for row in ROWS)
TEXTS = {
    "a.csv": CSV,
    "spaces.txt": '% sym\n# From To\n1 2 1,5\n"2"  3\t4\n',
    "floats.csv": "source,target,Type,cost,reverse_cost\n1,2.0,Directed,4,-1\n2,1e+05,Mutual,3,2\n",
    "neo4j.csv": ":START_ID(P),:END_ID(M),:TYPE,t:datetime{timezone:UTC}\n1,1,A,2020-01-02T03:04\n",
    "nodes.csv": "id:ID(P),:LABEL,cost,text\n1,A;B,2,x y\n2,B,,z\n",
    "apoc.csv": "_id,_labels,n,_start,_end,_type,km\n0,:A:B,x,,,,\n1,:A,y,,,,\n,,,0,1,R,2\n",
    "apoc.json": '{"type":"node","id":"0","labels":["A"],"properties":{"n":1}}\n'
    '{"type":"relationship","label":"R","start":{"id":"0"},"end":{"id":"1"}}\n',
    "matrix.csv": ",a,b,c\na,0,2.5,\nb,2.5,0,1\nc,inf,1,0\n",
    "a.jsonl": '{"from": 1, "to": 2, "km": 3, "x": [1, {}]}\n{"from": 2, "to": "a", "km": "NA"}\n',
    "a.edgelist": "a b {'weight': 1.5}\nb c {'x': [1, 'y']}\n",
    "a.stp": "SECTION Graph\nNodes 3\nEdges 2\nA 1 2 3\nA 2 3 1 9\nEND\nSECTION Terminals\n"
    "Root 1\nT 2\nTP 3 0.5\nEND\nSECTION NodeWeights\nNW 4\nEND\nEOF\n",
    "a.gr": 'c a "road\np sp 4 2\na 1 2 5\nc more\na 2 3 0\n',
    "a.col": "p edge 4 2\nn 1 5\ne 1 2 5\ne 2 3\n",
    "nodes.co": "p aux sp co 2\nv 1 -73 41\nv 2 0 0\n",
    "a.mtx": "%%MatrixMarket matrix coordinate integer symmetric\n% note\n4 4 2\n2 1 5\n3 2 0\n",
    "b.mtx": "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1.5\n0\n-2\n",
    "a.graph": "% note\n3 2 11\n1 2 5\n1 1 5 3 0\n2 2 0\n",
    "a.net": '*Network n\n*Vertices 2\n1 "A &#34;" 0.5 0.5\n*Matrix :1 "likes"\n0 2\n1 0\n'
    "*Arcslist\n1 2 -2\n*Arcs\n1: 1 2 5 c Red\n*Partition p\n",
    "a.gml": 'graph [ directed 1 node [ id 1 label "&#233;" ] # note\n'
    "edge [ source 1 target 2 value 5 directed 1 graphics [ width 2 ] ] ]",
    "a.graphml": '<graphml xmlns="g"><key id="w" attr.name="weight" attr.type="double"><default>2'
    '</default></key><graph edgedefault="directed">\n<node id="1"><y:a/></node>'
    '<edge source="1" target="2"><data key="w">5</data></edge></graph></graphml>',
    "a.gexf": '<gexf><graph timeformat="date"><attributes class="node"><attribute id="0" title="n" '
    'type="long"><default>1</default></attribute></attributes><node id="1" start="2020-01-02">'
    '<attvalue for="0" value="7"/><viz:position x="1"/></node>\n'
    '<edge source="1" target="2" weight="5"/></graph></gexf>',
    "a.json": '{"links": [{"source": 1, "target": 0, "value": 5}],\n"nodes": [{}, {"n": 2}]}',
    "a.cyjs": '{"elements": {"nodes": [{"data": {"id": "1"}, "position": {"x": 1}}],\n'
    '"edges": [{"data": {"source": "1", "target": "2", "interaction": "pp"}}]}}',
    "a.sif": "z\na\tpp\tb\tc\n",
    "a.tntp": "<NUMBER OF LINKS> 2\n<FIRST THRU NODE> 2\n~ a b time ;\n1 2 5 ;\n2 3 inf ;\n",
    "a.ttl": '@prefix e: <e:> .\ne:a a e:T; e:b [ e:c "d"@en, 1.5 ], ( e:e ) .\n',
    "a.nt": '<e:a> <e:b> _:c .\n_:c <e:d> "\\u00e9" .\n',
}
BINARY = ["utf16.csv", "a.xlsx", "a.parquet", "a.feather", "a.sqlite"]
PIECES = [
    *(bytes([byte]) for byte in b"\"',;:\t \r\n#%*<>/&[]{}.-+e09\0\xff\\"),
    *b"nan inf 1e999 -0 2.0 99999999999999999999 -9223372036854775808 4000000000 null".split(),
    *b"true [] {} 0000-01-01 1/2/2024 1,234 \\ud800 weight kind id (id) 1:00:00".split(),
    "²٣".encode(),
    b"9" * 5000,
    b"",
]
OPTIONS = [
    *({"skip_bad": True}, {"directed": True}, {"directed": False}, {"unweighted": True}),
    *({"times": 3}, {"weight": 3}, {"decimal": ","}, {"id": "label"}, {"merge": "sum"}),
    *({"nodes_are": "n", "edges_are": "e"}, {"source_prefix": "s"}, {"dry_run": True}),
]


def sample(name):
    file = io.BytesIO()
    if name == "a.xlsx":
        book = openpyxl.Workbook()
        for row in ROWS:
            book.active.append(row)
        book.active["B2"].number_format = "000"
        book.save(file)
    elif name == "a.parquet":
        parquet.write_table(TABLE, file, compression="none")
    elif name == "a.feather":
        feather.write_feather(TABLE, file, compression="uncompressed")
    elif name == "a.sqlite":
        with closing(sqlite3.connect(":memory:")) as sql:
            sql.executescript("""PRAGMA page_size = 512; CREATE TABLE t (id INTEGER PRIMARY KEY,
            up REFERENCES t, d DATE); INSERT INTO t VALUES (1, 1, '2020-01-02'), (2, 1, 'x')""")
            return sql.serialize()
    else:
        return TEXTS[name].encode() if name in TEXTS else CSV.encode("utf-16")
    return file.getvalue()


def mangled(content, rng):
    if content.startswith(b"PK"):  # The checksums of an archive would hide its parts.
        file = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
            hit = rng.choice(["sheet1", "sheet1", "sharedStrings", "styles", "workbook"])
            for name in old.namelist():
                part = old.read(name)
                new.writestr(name, mangled(part, rng) if hit in name else part)
        return file.getvalue()
    for _ in range(rng.choice([1, 1, 2, 4])):
        unit = rng.choice([rb"[\w.]+", rb"[\w.]+", rb"(?s).", rb".*\n?"])
        start, end = rng.choice([found.span() for found in re.finditer(unit, content)] or [(0, 0)])
        other = rng.choice(re.findall(unit, content) or [b""])
        new = rng.choice([rng.choice(PIECES), other, content[start:end] + rng.choice(PIECES)])
        content = content[:start] + new + content[end:] * (rng.random() > 0.03)
    return content


@pytest.mark.parametrize("name", [*TEXTS, *BINARY])
def test_a_mangled_file_loads_or_is_refused(tmp_path, monkeypatch, name):
    rng, original, path = random.Random(SEED + name), sample(name), tmp_path / name
    for turn in range(ROUNDS):
        path.write_bytes(mangled(original, rng) if turn else original)
        options = rng.choice(OPTIONS) | rng.choice([{}, *OPTIONS[:2]]) if turn % 2 else {}
        monkeypatch.setattr(source, "BLOCK_BYTES", rng.choice([24, 1 << 20]))
        role = "nodes" if name.startswith("nodes") != (turn % 8 == 7) else "edges"
        with wgsdb.open(tmp_path / "g.wgs") as db, suppress(*[wgsdb.InputError] if turn else []):
            report = db.load(**{role: path}, **options)
            counts = (0, 0) if report.dry_run else (report.nodes, report.edges)
            assert (len(list(db.nodes())), len(list(db.edges()))) == counts
        (tmp_path / "g.wgs").unlink()


def test_the_splitter_stays_within_any_text():
    """It is the one reader in C, so it gets many more texts. Its two ways to a cell must agree."""
    rng = random.Random(SEED)
    pieces = [*'"",,;\t  \r\n\n#%[].-01a', '""', "[1, 2]", "x" * 15, "9" * 19]
    for _ in range(100 * ROUNDS):
        text = "".join(rng.choices(pieces, k=rng.randrange(30))) + rng.choice("\r\n")
        marks = rng.choice(",;\t "), rng.choice([None, "", "#"])
        split = Split(text.encode(), *marks, 1, rng.random() < 0.5)
        rows = [[*split.row(index), "", ""] for index in range(len(split.rows))]
        for position in (0, 1):
            offsets, data = split.column(split.rows, position)
            cells = [data[a:b].tobytes().decode() for a, b in itertools.pairwise(offsets)]
            assert cells == [row[position] for row in rows]
            bounds, exact = offsets.astype("i8"), data[: offsets[-1]].copy()
            if (values := plain_integers(bounds, exact)) is not None:
                assert values.tolist() == [int(cell or 0) for cell in cells]
                assert are_plain_decimals(bounds, exact)
