"""`locate`, places in the shell, and maps."""

import math
import random
import xml.etree.ElementTree as ET

import pytest

import wgsdb
from support.shell import ask, run


def great_circle(a, b):
    (lat1, lon1), (lat2, lon2) = (map(math.radians, place) for place in (a, b))
    across = math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return math.sin((lat2 - lat1) / 2) ** 2 + across


@pytest.mark.parametrize("seed", range(6))
def test_locate_finds_the_nearest(make_db, seed):
    rng, step = random.Random(seed), [0.001, 30][seed % 2]

    def place():
        return round(rng.uniform(-90, 90) / step) * step, round(
            rng.uniform(-180, 180) / step
        ) * step

    places = {id: place() for id in range(rng.choice([3, 400]))}
    nodes = [(id, {"Latitude": a, "lng": b, "x": a, "y": b}) for id, (a, b) in places.items()]
    db, asked = make_db([(0, "nowhere")], nodes), [place() for _ in range(60)]
    first, second = zip(*asked, strict=True)
    for found, measure, least in (
        (db.locate(lat=first, lon=second), great_circle, 0),
        (db.locate(x=first, y=second, where="id >= 2"), math.dist, 2),
    ):
        for id, here in zip(found, asked, strict=True):
            best = min(measure(here, places[other]) for other in places if other >= least)
            assert id >= least and measure(here, places[id]) == pytest.approx(best)
    assert db.locate(lat=first[0], lon=second[0]) == db.locate(lat=first, lon=second)[0]


@pytest.fixture
def islands(make_db):
    nodes = [
        ("a", {"lat": -17.0, "lon": 179.9, "text": "<West>"}),
        ("b", {"lat": -17.1, "lon": -179.9}),
        ("c", {"lat": -17.3, "lon": -179.8}),
    ]
    return make_db("a,b,1 b,c,2", nodes, directed=True)


@pytest.mark.parametrize(
    ("place", "error", "message"),
    [
        ({"lat": 1}, wgsdb.QueryError, "lat and lon, or x and y"),
        ({"lat": 91, "lon": 0}, wgsdb.QueryError, "from -90 to 90"),
        ({"lat": math.nan, "lon": 0}, wgsdb.QueryError, "nan"),
        ({"lat": [1, 2], "lon": [1]}, wgsdb.QueryError, "1 values of lon but 2"),
        ({"lat": "north", "lon": 0}, wgsdb.QueryError, "must be a number"),
        ({"x": 1, "y": 2}, wgsdb.NotFound, "they have lon and lat"),
        ({"lat": 1, "lon": 2, "where": "False"}, wgsdb.NotFound, "passes"),
    ],
)
def test_a_bad_place_is_refused(islands, place, error, message):
    with pytest.raises(error, match=message):
        islands.locate(**place)


def test_the_shell_takes_a_place_for_a_node(islands):
    assert ask(islands.file, "locate", "--lat", -17.1, "--lon", -179.95)["result"] == "b"
    outcome = run(islands.file, "distance", "-17.0,179.0", "-18.0,-179.0")
    assert outcome.out == "3\n" and "-17.0,179.0 is nearest to a" in outcome.err
    assert ask(islands.file, "connect", "-17.0,179.0", "b,c")["result"][0]["cost"] == 1


def test_an_answer_with_coordinates_is_a_map(islands, tmp_path):
    islands.path("a", "c").draw(tmp_path / "map.svg")
    picture = ET.parse(tmp_path / "map.svg")
    dots = {
        group.findtext("{*}title").split()[1]: group.find("{*}circle").attrib
        for group in picture.iterfind(".//{*}g[@class='node']")
    }
    for axis in ("cx", "cy"):  # East across the date line, and south.
        assert sorted(dots, key=lambda id: float(dots[id][axis])) == ["a", "b", "c"]
    texts = [text.text for text in picture.iterfind(".//{*}text")]
    assert {"start: <West>", "b", "end: c", "5 km"} <= set(texts)
