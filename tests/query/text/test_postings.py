import random

import pytest

import wgsdb
from wgsdb.query.text.postings import nodes_with
from wgsdb.query.text.update import check, update
from wgsdb.storage.graph.tables import tables_of

WORDS = ["a", "ab", "abc", "abcdefgh", "abcdefghi", "abcdefghij", "b", "7", "70", "07", "я", "яя"]


def holders(db, keyword):
    with db._read() as reader:
        numbers = memoryview(nodes_with(reader, keyword)).cast("I").tolist()
        assert numbers == sorted(set(numbers))
        return set(map(tables_of(reader).ids.key, numbers))


@pytest.mark.parametrize("seed", range(4))
def test_keywords_match_as_a_scan_of_the_text_does(make_db, seed):
    rng = random.Random(seed)
    nodes = {
        id: {"kind": rng.choice("AB"), "text": " ".join(rng.choices(WORDS, k=rng.randint(0, 6)))}
        for id in range(60)
    }
    db = make_db([(1, 50), (50, 3)], list(nodes.items())[:30])
    db.load([(2, 40)], list(nodes.items())[30:])
    for _ in range(200):
        phrase = " ".join(rng.choices(WORDS, k=rng.randint(1, 3)))
        kind, star = rng.choice(["", "", "A:", "b:"]), rng.choice(["", "*"])
        assert holders(db, kind + phrase + star) == {
            id
            for id, node in nodes.items()
            if f" {phrase}{'' if star else ' '}" in f" {node['text']} "
            and kind.upper() in ("", node["kind"] + ":")
        }


def test_a_graph_without_text_has_no_index(make_db):
    db = make_db("a,b,1")
    assert holders(db, "a") == holders(db, "a*") == holders(db, "") == set()
    with db._read() as reader:
        assert not [name for name in reader.catalog.arrays if name.startswith("keyword")]


@pytest.mark.parametrize("loaded", [0, 900])
def test_the_index_follows_every_commit(make_db, loaded):
    rng = random.Random(loaded)

    def text():
        return " ".join(["common", *rng.choices([*WORDS, f"ab{rng.randrange(99)}"], k=3)])

    texts = {id: text() for id in range(loaded)}
    db = make_db([(0, 1)], [(id, {"text": t}) for id, t in texts.items()]) if loaded else make_db()
    for size in (1, 3, 300, 2, 900, 1, 40):
        with db.write() as tx:
            for id in rng.choices(range(2000), k=size):
                if id in texts and rng.random() < 0.4:
                    tx.remove_node(id)
                    del texts[id]
                else:
                    texts[id] = rng.choice([text(), text(), "", "b common"])
                    tx.add_node(id, text=texts[id])
        with db._read() as reader:
            check(reader)
        for keyword in ("common", "common a", "b common", "ab*", "ab1*", "7", "яя"):
            pattern = f" {keyword} ".replace("* ", "")
            assert holders(db, keyword) == {id for id, t in texts.items() if pattern in f" {t} "}


def test_changing_a_common_word_leaves_its_long_list_alone(make_db):
    db = make_db([(0, 1)], [(id, {"text": "common"}) for id in range(30_000)])
    with db.measure() as io, db.write() as tx:
        tx.update_node(0, text="rare")
    assert io.by_structure["keyword"] < 10
    assert holders(db, "rare") == {0}
    assert holders(db, "common") == set(range(1, 30_000))


def test_check_notices_an_index_that_disagrees_with_the_text(make_db):
    db = make_db([(0, 1)], [(0, {"text": "red fox"}), (1, {"text": "fox"})])
    with db._write() as writer:
        update(writer, {0: ("", "one more wolf")})
    with db._read() as reader, pytest.raises(wgsdb.CorruptError, match="keyword index"):
        check(reader)
    with db._write() as writer:
        update(writer, {0: ("one more wolf", "")})
    with db._read() as reader:
        check(reader)
