"""The codec of packed records, against the manual's rules written with Python's integers."""

import math
import random
import struct

import pytest

import wgsdb
from wgsdb.storage.edit.arrays import ArrayEditor
from wgsdb.storage.edit.lists import ListEditor
from wgsdb.storage.graph.packing import read_records, write_records
from wgsdb.storage.graph.ragged import Ragged, write_lists

SHAPES = {
    "arc": ("woo", (64, 32, 32)),
    "slot": ("uuu", (27, 1, 36)),
    "ends": ("oo", (32, 32)),
    "cell": ("u", (64,)),
    "posting": ("uu", (32, 32)),
}


def packed(shape, bits, records):
    """None stands for no value."""
    size = next(size for size in range(1, 17) if 4032 % size == 0 and 8 * size >= sum(bits))
    data = b""
    for record in records:
        number = start = 0
        for kind, width, value in zip(SHAPES[shape][0], bits, record, strict=True):
            if kind == "w" and width == 64:
                (value,) = struct.unpack(
                    "<Q", struct.pack("<d", math.inf if value is None else value)
                )
            elif value is None:
                value = 2**width - 1
            else:
                assert value < 2**width - (kind != "u")
            number, start = number | value << start, start + width
        data += number.to_bytes(size, "little")
    return data


def wide(shape, records):
    return packed(shape, SHAPES[shape][1], records)


def random_records(rng, shape, count):
    def values(kind, most):
        top = 2 ** rng.randint(1, min(most, 53) if kind == "w" else most)
        choices = [0, top - 1 - (kind == "o"), *(rng.randrange(top - 1) for _ in range(9))]
        if kind != "u":
            choices.append(None)
        if kind == "w" and rng.random() < 0.3:
            choices.append(rng.choice([-1, 0.1, 1e300]))
        return rng.choices(choices, k=count)

    return list(zip(*map(values, *SHAPES[shape]), strict=True))


@pytest.mark.parametrize("shape", SHAPES)
def test_records_are_stored_as_the_manual_says(make_db, shape):
    db, rng = make_db(), random.Random(1)
    cases = {f"test/{n}": random_records(rng, shape, rng.choice([1, 9, 600])) for n in range(40)}
    with db._write() as writer:
        for name, records in cases.items():
            write_records(writer, name, shape, [wide(shape, records)].copy)
    with db._read() as reader:
        for name, records in cases.items():
            array, (_, bits) = reader.array(name), reader.catalog.packing(name)
            assert array.read(0, array.size) == packed(shape, bits, records)
            assert bytes(read_records(reader, name, shape, 0, len(records))) == wide(shape, records)
        assert len({tuple(bits) for _, bits in reader.catalog.packings.values()}) > 5


@pytest.mark.parametrize("shape", ["slot", "ends", "cell"])
def test_an_array_widens_for_what_does_not_fit(make_db, shape):
    db, rng, model = make_db(), random.Random(2), {}
    for _ in range(6):
        with db._write() as writer:
            array = ArrayEditor(writer, "test", shape)
            for record in random_records(rng, shape, 30):
                index = rng.randrange(2000)
                model[index] = int.from_bytes(wide(shape, [record]), "little")
                array.put(index, model[index])
            array.flush()
        with db._read() as reader:
            stored = memoryview(read_records(reader, "test", shape, 0, max(model) + 1)).cast("Q")
            assert stored.tolist() == [model.get(index, 0) for index in range(max(model) + 1)]


@pytest.mark.parametrize(("shape", "layout"), [("arc", "<dII"), ("posting", "<Q")])
@pytest.mark.parametrize("seed", range(4))
def test_lists_widen_for_what_does_not_fit(make_db, shape, layout, seed):
    db, rng = make_db(), random.Random(seed)
    size = struct.calcsize(layout)
    model = {index: bytes(size * index) for index in range(200)}
    with db._write() as writer:
        batch = struct.pack("200q", *range(200)), b"".join(model.values())
        write_lists(writer, "test", shape, lambda: [batch], aligned=seed % 2)
    for _ in range(8):
        with db._write() as writer:
            lists = ListEditor(writer, "test", layout)
            for index in rng.choices([0, 3, 199, 500], k=3):
                old = model.get(index, b"")
                start, stop = sorted(rng.choices(range(len(old) // size + 1), k=2))
                items = wide(shape, random_records(rng, shape, rng.choice([0, 2, 700])))
                lists.splice(index, start, stop, items)
                model[index] = old[: start * size] + items + old[stop * size :]
        with db._read() as reader:
            stored = Ragged(reader, "test", size)
            assert {index: bytes(stored.read(index)) for index in model} == model


def test_a_graph_outgrows_every_field_and_a_vacuum_narrows_it_again(make_db):
    def arc_bits():
        with db._read() as reader:
            return sum(reader.catalog.packing("adjacency/out/items")[1])

    db = make_db([(0, 1, 1)], directed=True)
    narrow, total, odd = arc_bits(), 1, []
    for step, weight in enumerate([2, 300, 2**20, 2**40, 0.5, 7]):
        with db.write() as tx:
            odd.append(tx.add_edge(step + 1, step + 2, weight))
            for node in range(3**step):
                tx.add_edge(f"spoke number {node}", 0, None if node % 2 else 1)
        total += weight
        db.check()
        assert db.distance(0, step + 2) == total
    assert narrow < 64 < arc_bits()
    with db.write() as tx:
        for edge in odd:
            tx.remove_edge(edge)
    db.vacuum()
    assert arc_bits() <= 24
    assert db.distance("spoke number 242", 1) == 2


@pytest.mark.parametrize("packing", [("tile", [8]), ("arc", [8, 8]), ("arc", [60, 8, 8])])
def test_a_packing_that_cannot_be_is_damage(make_db, packing):
    with make_db("a,b,1") as db:
        with db._write() as writer:
            writer.catalog.packings[writer.catalog.arrays["adjacency/out/items"][0]] = packing
        with pytest.raises(wgsdb.CorruptError, match="packs adjacency"):
            db.distance("a", "b")
