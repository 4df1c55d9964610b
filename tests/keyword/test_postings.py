import random

import pytest

from wgsdb.query.keyword.postings import nodes_with
from wgsdb.storage.tables import tables_of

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
