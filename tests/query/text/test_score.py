import math
import random
from itertools import pairwise

import pytest

import wgsdb
from support.shell import ask, run

# Words that are far apart in spelling, with the other endings of each.
FAMILIES = [["graph", "graphs"], ["query", "queries", "querying"], ["oslo"], ["zebra"], ["c++"]]
STOP = ["the", "of"]


def plain_scores(texts, query):
    """BM25 and the two bonuses, from the texts alone."""
    texts = {id: text.split() for id, text in texts.items()}
    mean = sum(map(len, texts.values())) / sum(map(bool, texts.values()))
    asked = list(dict.fromkeys(query))
    family = {word: words for words in [*FAMILIES, *([word] for word in STOP)] for word in words}
    weights = {}
    for word in asked:
        holders = sum(bool(set(text) & set(family[word])) for text in texts.values())
        idf = math.log(1 + (len(texts) - holders + 0.5) / (holders + 0.5)) if holders else 0
        weights[word] = idf / 10 if word in STOP else idf
    scores = {}
    for id, text in texts.items():
        counts = {word: sum(each in family[word] for each in text) for word in asked}
        held = [word for word in asked if counts[word]]
        if not set(held) & (set(asked) - set(STOP) or set(asked)):
            continue
        norm = 1.2 * (0.25 + 0.75 * len(text) / mean)
        bm25 = sum(
            weights[word]
            * (1 if word in text else 0.8)
            * counts[word]
            * 2.2
            / (counts[word] + norm)
            for word in held
        )
        matched = min(len(held), sum(any(each in family[word] for word in asked) for each in text))
        whole = matched / len(text) * sum(map(weights.get, held)) / sum(weights.values())
        pairs = sum(
            any(x in family[a] and y in family[b] for x, y in pairwise(text))
            for a, b in pairwise(asked)
        )
        scores[id] = bm25 * (1 + whole + 0.25 * pairs / max(len(asked) - 1, 1))
    return scores


def with_texts(make_db, texts):
    return make_db([], [(id, {"text": text}) for id, text in texts.items()])


@pytest.mark.parametrize("seed", range(12))
def test_scores_equal_those_worked_out_from_the_texts(make_db, seed):
    rng = random.Random(seed)
    words = [word for family in FAMILIES for word in family] + STOP

    def text():
        return " ".join(rng.choices(words, k=rng.randint(0, 6)))

    texts = {id: text() for id in range(40)}
    db = with_texts(make_db, texts)
    for edited in range(2):
        for _ in range(15):
            query = rng.choices(words, k=rng.randint(1, 4))
            found = db.score(" ".join(query), None)
            assert found == pytest.approx(plain_scores(texts, query))
            assert list(found.values()) == sorted(found.values(), reverse=True)
            assert list(db.score(" ".join(query), 3).items()) == list(found.items())[:3]
        with db.write() as change:
            change.remove_node(edited)
            del texts[edited]
            for id in rng.sample(list(texts), 5):
                texts[id] = text()
                change.update_node(id, text=texts[id])


def test_names_endings_and_slips(make_db):
    texts = {
        "han": "Jiawei Han",
        "swapped": "Han Jiawei",
        "tribute": "A tribute to Jiawei Han",
        "how": "How is it done",
        "mining": "Mining frequent patterns",
        "happy": "Happy cities of Zürich",
        "year": "Review 2008",
    }
    db = with_texts(make_db, texts)
    assert list(db.score("How is Jiawei Han?")) == ["han", "swapped", "tribute"]
    assert list(db.score("jiawie han", 1)) == ["han"]
    assert list(db.score("mined pattern")) == list(db.score("freqeunt")) == ["mining"]
    for text in ("happiness", "city", "ZURICH"):
        assert list(db.score(text)) == ["happy"]
    assert list(db.score("how is it")) == ["how"]
    assert db.score("2009") == db.score("hon") == db.score("") == db.score("?!") == {}
    assert db.find("pattern") == []


def test_a_word_that_no_node_holds_any_more_is_respelled(make_db):
    db = with_texts(make_db, {"a": "colour", "b": "color"})
    with db.write() as change:
        change.remove_node("a")
    assert list(db.score("colour")) == ["b"]


def test_bad_arguments_and_graphs_without_text(make_db):
    db = make_db("a,b")
    assert db.score("anything at all") == db.score("\ud800") == {}
    for arguments, message in [((None,), "string"), (("x" * 10_001,), "10,000"), (("x", 0), "k ")]:
        with pytest.raises(wgsdb.QueryError, match=message):
            db.score(*arguments)


def test_the_command(make_db):
    db = with_texts(make_db, {"a": "red fox", "b": "red"})
    rows = ask(db.file, "score", "red", "foxes")["result"]
    assert {row["id"]: row["score"] for row in rows} == db.score("red foxes")
    assert "red fox" in run(db.file, "score", "fox", "-k", 1).out
    assert "no node holds" in run(db.file, "score", "zzz").out
