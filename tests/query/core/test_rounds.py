"""Answers in rounds, and answers after a timeout."""

import time

import pytest

import wgsdb
from wgsdb.query.core.budget import Budget
from wgsdb.query.core.found import Found
from wgsdb.query.core.rounds import in_rounds


def test_each_answer_comes_once_and_a_late_cheap_one_only_if_it_ties():
    rounds = {1: [0.3], 4: [0.1, 0.7 - 0.4, 0.3, 0.5], 16: [0.1, 0.3, 0.5, 0.9]}

    def solve(k):
        return [Found(cost, [], []) for cost in rounds[k]]

    found = in_rounds(solve, lambda answer: answer.cost, False, 1)
    assert [answer.cost for answer in found] == [0.3, 0.7 - 0.4, 0.5, 0.9]


def test_after_a_timeout_one_answer_is_always_given_but_not_without_end(make_db):
    db = make_db("a,b,1")
    with db._read() as reader:
        assert list(Budget(reader).in_time(range(3))) == [0, 1, 2]
    with db._read(0) as reader:
        answers = Budget(reader).in_time(range(3))
        assert next(answers) == 0
        time.sleep(0.06)
        with pytest.raises(wgsdb.Timeout):
            next(answers)
