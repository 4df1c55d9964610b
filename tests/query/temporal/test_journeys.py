"""Paths in time order against an enumeration of every one."""

import csv
import io
import random
import zipfile
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest

import wgsdb
from support.graphs import grid_rows, random_model
from support.shell import ask, run

BESTS = {
    "earliest": lambda legs: legs[-1][1],
    "latest": lambda legs: -legs[0][0],
    "fastest": lambda legs: legs[-1][1] - legs[0][0],
}


def every_journey(arcs, source, strict, max_hops, barred=()):
    """Each path's nodes and legs. Arcs are `(from, to, (departure, arrival, edge))`."""
    found = [([source], [])]
    for nodes, legs in found:
        if len(legs) != max_hops and not (legs and nodes[-1] in barred):
            found += [
                ([*nodes, b], [*legs, leg])
                for a, b, leg in arcs
                if a == nodes[-1] and b not in nodes
                if not legs or leg[0] > legs[-1][1] or (leg[0] == legs[-1][1] and not strict)
            ]
    return found[1:]


def random_question(model, rng):
    """Keywords, the arcs that they leave, and the nodes that they bar."""
    on = rng.choice(["weight", "toll"])
    duration, lasts = rng.choice(
        [
            (None, lambda attrs: 0),
            (None, lambda attrs: 0),
            (1, lambda attrs: 1),
            ("weight / 4", lambda attrs: attrs["weight"] / 4),
            ("toll", lambda attrs: attrs.get("toll")),
            ("0 if kind == 'x' else 1", lambda attrs: int(attrs["kind"] != "x")),
        ]
    )
    keywords = {"on": on, "duration": duration, "strict": rng.random() < 0.4}
    keywords |= {"max_hops": rng.choice([None, None, None, 0, 1, 2, 3])}
    keywords |= rng.choice([{}, {}, {"low": 1}, {"high": 4}, {"kinds": ["x", "y"]}])
    keywords |= rng.choice([{}, {"directed": False}])
    edges, barred = {e.id: e.attrs for e in model.edges}, set()
    if rng.random() < 0.3:
        keywords |= {"where": "kind != @kind", "params": {"kind": "z"}, "avoid_edges": [1]}
        edges = {id: attrs for id, attrs in edges.items() if attrs["kind"] != "z" and id != 1}
    if rng.random() < 0.3:
        keywords |= {"through": "level > -1", "avoid": [rng.choice(list(model.nodes))]}
        barred = {id for id, attrs in model.nodes.items() if attrs["level"] < 0}
        barred |= set(keywords["avoid"])
    arcs = [
        (a, b, (edges[id][on], edges[id][on] + lasts(edges[id]), id))
        for a, b, _, id in model.arcs(**keywords)
        if id in edges and on in edges[id] and lasts(edges[id]) is not None
    ]
    return keywords, arcs, barred


@pytest.mark.parametrize("seed", range(24))
def test_arrivals_and_journeys_equal_brute_force(make_db, seed):
    model = random_model(seed, nodes=7, edges=20, floats="inexact" if seed % 4 == 3 else None)
    db, rng = model.load(make_db), random.Random(seed)
    for _ in range(8):
        keywords, arcs, barred = random_question(model, rng)
        limits = keywords["strict"], keywords["max_hops"], barred
        journeys = {s: every_journey(arcs, s, *limits) for s in model.nodes}
        for s in model.nodes:
            arrivals, departures = {}, {}
            for t in model.nodes:
                ways = [legs for nodes, legs in journeys[s] if nodes[-1] == t]
                back = [legs for nodes, legs in journeys[t] if nodes[-1] == s]
                if ways and t not in barred:
                    arrivals[t] = min(legs[-1][1] for legs in ways)
                if back and t not in barred:
                    departures[t] = max(legs[0][0] for legs in back)
                if s != t:
                    assert_best(db, s, t, keywords, journeys[s], ways)
            found = db.arrivals(s, **keywords)
            assert found == arrivals
            assert list(found.values()) == sorted(found.values())
            assert db.arrivals(s, reverse=True, **keywords) == departures


def assert_best(db, s, t, keywords, journeys, ways):
    for best, measure in BESTS.items():
        journey = db.journey(s, t, best=best, **keywords)
        assert (journey is None) == (not ways)
        if journey:
            ids = [edge.id for edge in journey.edges]
            legs = next(
                legs
                for nodes, legs in journeys
                if nodes == journey.nodes and [leg[2] for leg in legs] == ids
            )
            assert (journey.departure, journey.arrival) == (legs[0][0], legs[-1][1])
            assert (journey.cost, measure(legs)) == (len(legs), min(map(measure, ways)))
            if best != "fastest":
                assert len(legs) == min(len(way) for way in ways if measure(way) == measure(legs))


def test_a_window_is_not_an_order(make_db):
    db = make_db("a,b,5 b,c,3 c,d,3 b,e,5", directed=True)
    assert db.reachable("a", "c", low=3, high=5)
    assert db.journey("a", "c") is None
    assert db.arrivals("a") == {"b": 5, "e": 5}
    assert db.arrivals("a", strict=True) == {"b": 5}
    assert db.journey("d", "a", reverse=True).nodes == ["d", "c", "b", "a"]
    stay = db.journey("a", "a")
    assert (stay.nodes, stay.cost, stay.departure, stay.arrival) == (["a"], 0, None, None)


def test_times_take_durations_in_seconds_and_are_printed(make_db):
    noon = datetime(2024, 5, 1, 12, tzinfo=UTC)
    db = make_db(
        [
            ("a", "b", 7, {"time": noon, "takes": 1800.5}),
            ("b", "c", 7, {"time": noon + timedelta(minutes=30), "takes": 60}),
            ("b", "c", 7, {"time": noon + timedelta(hours=1), "takes": 60}),
        ]
    )
    journey = db.journey("a", "c", on="time", duration="takes", low="2024-05-01")
    assert (journey.departure, journey.arrival) == (noon, noon + timedelta(seconds=3660))
    assert str(journey).splitlines() == [
        "departs 2024-05-01T12:00:00Z, arrives 2024-05-01T13:01:00Z, 2 edges",
        "                       a",
        "2024-05-01T12:00:00Z ─ b",
        "2024-05-01T13:00:00Z ─ c",
    ]
    half = timedelta(minutes=30)
    assert db.arrivals("a", on="time", duration=half) == {"b": noon + half, "c": noon + 2 * half}
    with pytest.raises(wgsdb.QueryError, match="too large"):
        db.arrivals("a", on="time", duration=3e11)


def test_large_integers_are_exact(make_db):
    now = 1_700_000_000_000_000_000
    db = make_db([("a", "b", now + 2), ("b", "c", now + 1), ("b", "d", now + 3)], directed=True)
    assert db.arrivals("a", duration=1) == {"b": now + 3, "d": now + 4}
    with pytest.raises(wgsdb.QueryError, match="would round"):
        db.arrivals("a", duration=0.5)


def test_a_negative_duration_is_refused_even_beyond_the_target(make_db):
    rows = [("a", "b", 1, {"d": 1}), ("a", "c", 5, {"d": 1}), ("c", "b", 6, {"d": -6})]
    db = make_db(rows, directed=True)
    with pytest.raises(wgsdb.QueryError, match="edge 2 is negative"):
        db.journey("a", "b", duration="d")
    assert db.journey("a", "b", duration="d", where="d >= 0").arrival == 2


@pytest.mark.parametrize(
    ("keywords", "error"),
    [
        ({"best": "soonest"}, wgsdb.QueryError),
        ({"on": "node.cost"}, wgsdb.QueryError),
        ({"on": "when"}, wgsdb.NotFound),
        ({"duration": "length"}, wgsdb.NotFound),
        ({"duration": -1}, wgsdb.QueryError),
        ({"strict": "no"}, wgsdb.QueryError),
        ({"max_hops": -1}, wgsdb.QueryError),
        ({"timeout": 0}, wgsdb.Timeout),
    ],
)
def test_bad_arguments(make_db, keywords, error):
    with pytest.raises(error):
        make_db("a,b,1").journey("a", "b", **keywords)


@pytest.mark.parametrize("best", BESTS)
def test_a_near_journey_reads_little(make_db, best):
    db = make_db([(a, b, a // 100 + a % 100) for a, b, _ in grid_rows(100)], directed=True)
    with db.measure() as io:
        assert db.journey(5050, 5252, best=best).cost == 4
    assert io.edges < 200


def test_shell(make_db):
    file = make_db("a,b,1 a,b,4 b,c,5 c,d,2", directed=True).file
    assert ask(file, "arrivals", "a", "--duration", 1)["result"] == [
        {"id": "b", "arrival": 2},
        {"id": "c", "arrival": 6},
    ]
    reply = ask(file, "arrivals", "c", "--reverse", "--max-hops", 1, "--strict")
    assert reply["result"] == [{"id": "b", "departure": 5}]
    reply = ask(file, "journey", "a", "c", "--best", "latest")["result"]
    assert (reply["departure"], reply["arrival"], reply["cost"]) == (4, 5, 2)
    assert run(file, "journey", "a", "d").out == "no path from a to d in time order\n"


def test_a_bus_timetable_agrees_with_a_scan_of_its_connections(make_db, data):
    with zipfile.ZipFile(data / "temporal/cairns_gtfs.zip") as feed:
        calls = list(csv.DictReader(io.TextIOWrapper(feed.open("stop_times.txt"), "utf-8-sig")))
    calls = [call for call in calls if call["departure_time"]]

    def seconds(clock):
        return sum(int(part) * 60**power for power, part in enumerate(clock.split(":")[::-1]))

    rides = sorted(
        (seconds(a["departure_time"]), seconds(b["arrival_time"]), a["stop_id"], b["stop_id"])
        for a, b in pairwise(calls)
        if a["trip_id"] == b["trip_id"]
    )
    rows = [(f"s{a}", f"s{b}", leaves, {"arrives": arrives}) for leaves, arrives, a, b in rides]
    db, source = make_db(rows, directed=True), rows[len(rows) // 2][0]
    expected, before = {source: 8 * 3600}, None
    while expected != before:
        before = dict(expected)
        for a, b, leaves, attrs in rows:
            if a in expected and expected[a] <= leaves:
                expected[b] = min(attrs["arrives"], expected.get(b, 10**9))
    del expected[source]
    assert len(expected) > 300
    assert db.arrivals(source, low=8 * 3600, duration="arrives - weight") == expected
