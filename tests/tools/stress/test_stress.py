"""Short runs of the stress trials, each of which raises if a promise is broken."""

import pytest

from wgsdb.tools.stress import flips, kills, model


@pytest.mark.parametrize("gently", [False, True], ids=["kill", "ctrl-c"])
def test_a_stopped_writer_loses_nothing_that_it_acknowledged(tmp_path, gently):
    assert sum(kills.run(tmp_path, 10, seed=1, gently=gently).values()) == 10


def test_no_flipped_bit_gives_a_wrong_answer(tmp_path):
    outcomes = flips.run(tmp_path, 100, seed=1)
    assert outcomes["refused at open"] and outcomes["refused by a query"]


def test_random_updates_agree_with_networkx(tmp_path):
    assert len(model.run(tmp_path, 150, seed=1)) == 6
