"""A guessed weight is a cost, and the stored weight keeps its meaning."""

import networkx as nx
import pytest

from support.loading import column, notes, triples


def weights(db):
    return [edge.weight for edge in db.edges()]


def table(name, *cells):
    return f"from,to,{name}\n" + "".join(f"{i},{i + 1},{c}\n" for i, c in enumerate(cells))


@pytest.mark.parametrize("skip_bad", [False, True])
@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("year", [99, 98]),
        ("Jahr", [1999, 2001]),
        ("time", [1289241911.7, 1453684323]),
        ("t", [1289241911000, 1453684323000]),
        ("day", [20240131, 20231201]),
        ("routeId", [4, 5]),
        ("line width", [3, 2]),
        ("is_toll_free_flag", [0, 1]),
        ("km", [22, "", ""]),
    ],
)
def test_what_is_no_cost_is_not_guessed(load, name, cells, skip_bad):
    db, report = load(table(name, *cells), skip_bad=skip_bad)
    assert (set(weights(db)), column(db, name)[0]) == ({1}, cells[0])
    assert f"{name!r} is not the weight" in notes(report)
    assert weights(load(table(name, *cells), weight=name)[0])[0] == cells[0]


@pytest.mark.parametrize("skip_bad", [False, True])
@pytest.mark.parametrize(
    ("name", "cells"),
    [("länge", [3, 4.5]), ("time", [5, 1999]), ("km", [1999, 2001]), ("cost per year", [7, 8])],
)
def test_a_cost_is_guessed_under_any_name_with_a_note(load, name, cells, skip_bad):
    db, report = load(table(name, *cells), skip_bad=skip_bad)
    assert (weights(db), f"took {name!r}" in notes(report)) == (cells, True)


def test_a_second_load_keeps_what_the_weight_means(load, save):
    db, _ = load(table("rating", 4, 5))
    assert "the stored weight is 'rating'" in notes(db.load(save(table("minutes", 90))))
    db.load(save("7 8 1289241911\n"))
    db.load(save("from,to,weight,rating\n8,9,70,3\n"))
    assert weights(db) == [4, 5, 1, 1, 3]
    hops, _ = load("a,b\n")
    hops.load(save(table("km", 9)))
    assert weights(hops) == [1, 1]


def test_a_networkx_graph_follows_its_own_rule(make_db):
    graph = nx.Graph([("a", "b", {"km": 9, "w": "x"}), ("b", "c", {"km": 8})])
    assert make_db(graph).distance("a", "c") == nx.dijkstra_path_length(graph, "a", "c") == 2
    assert make_db(graph, weight="km").distance("a", "c") == 17


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        (["value 2.5 directed 1"], [2.5]),
        (["value 2.5 graphics [ width 3 ]", ""], [2.5, 1]),
        (['graphics [ width 3 fill "#000000" ]'], [1]),
        (["years 22", ""], [1, 1]),
    ],
)
def test_gml(read, edges, expected):
    text = "".join(f"edge [ source 0 target 1 {more} ]" for more in edges)
    assert weights(read("a.gml", f"graph [ directed 1 {text} ]")[0]) == expected


def test_a_list_of_unix_times_keeps_them_as_weights_with_a_note(load):
    db, report = load("1 2 1082040961\n")
    assert (triples(db), "--times 3" in notes(report)) == ([(1, 2, 1082040961)], True)
