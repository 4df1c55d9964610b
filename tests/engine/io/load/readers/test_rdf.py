import re

import pytest

import wgsdb

TURTLE = """\ufeff# People.
@prefix ex: <http://example.org/> .
ex:ada a ex:Person ; ex:name "Ada"@en ; ex:knows [ ex:name "Someone" ] .
ex:bo <http://example.org/other#knows> ex:ada .
ex:ada ex:born 1815 .
"""
ADA = "http://example.org/ada"


@pytest.mark.parametrize("name", ["people.ttl", "people"])
def test_resources_are_nodes_and_literals_their_text(read, name):
    db, report = read(name, TURTLE)
    assert (db.node(ADA).kind, db.node(ADA).text) == ("Person", "Ada; 1815")
    assert db.node("_:b0").text == "Someone"
    assert [edge.kind for edge in db.edges()] == ["type", "knows", "http://example.org/other#knows"]
    assert report.directed and not report.notes


def test_blank_nodes_of_two_loads_stay_apart(read, tmp_path):
    text = "_:x <http://example.org/p> <http://example.org/o> .\n"
    db, _ = read("a.nt", text)
    (tmp_path / "b.nt").write_text(text)
    db.load(tmp_path / "b.nt")
    assert len({edge.source for edge in db.edges()}) == 2


def test_an_error_gives_its_line(read):
    with pytest.raises(wgsdb.InputError, match=r"a\.nt, line 2: "):
        read("a.nt", "<a:a> <a:b> <a:c> .\n<a:a> <a:b> 1 .\n")


def test_schema_org(make_db, data):
    db = make_db(data / "formats/ntriples/schemaorg-current-https.nt.gz")
    assert len({edge.source for edge in db.edges()} | {n.id for n in db.nodes() if n.text}) == 3219
    path = db.path("https://schema.org/Bakery", "https://schema.org/Thing", kinds="subClassOf")
    assert path.nodes[1] == "https://schema.org/FoodEstablishment"


def test_the_w3c_syntax_tests(make_db, data):
    folder, db = data / "formats/ntriples/w3c", make_db()
    refused = set()
    for path in folder.glob("*.nt"):
        try:
            db.load(path)
        except wgsdb.InputError as error:
            assert re.search(r"line \d+", str(error))
            refused.add(path)
    assert refused == set(folder.glob("*bad*.nt")) and len(refused) == 29
    manifest = make_db(folder / "manifest.ttl")
    assert sum(node.kind == "TestNTriplesPositiveSyntax" for node in manifest.nodes()) == 41


def test_two_files_are_their_union(read, save):
    first = '<x:a> <x:name> "Alpha" . <x:a> <x:p> <x:b> . <x:a> <x:p> <x:b> .'
    db, _ = read("a.ttl", first)
    db.load(save('<x:a> <x:note> "Beta" . <x:a> <y:p> <x:c> .', "b.ttl"))
    db.load(save(first, "a.ttl"))
    assert (db.node("x:a").text, [e.kind for e in db.edges()]) == ("Alpha; Beta", ["p", "y:p"])


def test_a_bad_line_of_n_triples_can_be_skipped(read):
    text = "_:a <a:p> <a:b> .\n<http://e/100%> <a:p> <a:b> .\n_:a <a:p> <a:c> .\n"
    _, report = read("a.nt", text, skip_bad=True)
    assert (report.nodes, report.edges, report.skipped) == (3, 2, 1)
