"""Many commands in one session: scripts, `more`, settings and transactions."""

import json
import os
import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wgsdb
from support.shell import ask, run
from wgsdb.tools.cli.shell.quoting import quote, scan, split


def test_a_script_stops_at_its_first_error_and_names_the_line(demo):
    script = "\ufeff# Trips\r\n\r\ndistance London \\\n  Paris;\ndistance London Atlantis\ninfo\n"
    assert run(demo, stdin=script) == (1, "140\n", "error: line 5: no node 'Atlantis'\n")
    assert run(demo, stdin="node 'Rome")[::2] == (
        2,
        "error: line 1: a quote is not closed; write a word such as O'Hare in double quotes\n",
    )


def test_exit_ends_a_script(demo):
    assert run(demo, stdin="distance Rome Rome\n.quit\nnonsense\n") == (0, "0\n", "")


def test_more_goes_on_where_the_query_stopped(demo):
    script = "connect Paris Rome Berlin -k 2 --json\nmore\nnode Rome --json\nmore 3\n"
    first, second, _, third = map(json.loads, run(demo, stdin=script).out.splitlines())
    pages = [[tree["edges"] for tree in page["result"]] for page in (first, second, third)]
    assert list(map(len, pages)) == [2, 2, 3]
    whole = ask(demo, "connect", "Paris", "Rome", "Berlin", "-k", 7)["result"]
    assert [tree["cost"] for page in (first, second, third) for tree in page["result"]] == [
        tree["cost"] for tree in whole
    ]
    assert len({json.dumps(edges) for page in pages for edges in page}) == 7


def test_more_numbers_csv_rows_onward(demo):
    out = run(demo, stdin="connect London Paris --csv\nmore\n").out
    assert [line.split(",")[0] for line in out.splitlines()] == ["rank", "1", "rank", "2", "2"]


def test_more_says_when_there_are_no_more(demo):
    assert run(demo, stdin="connect Oslo Nasjonalmuseet\nmore\n").out.endswith("no more answers\n")


def test_io_and_timer_last_until_they_are_turned_off(demo):
    ask_once = "distance London Paris\n"
    script = f"io on\ntimer on\n{ask_once}io off\n{ask_once}timer off\n{ask_once}"
    starts = [line.split(":")[0] for line in run(demo, stdin=script).out.splitlines()]
    assert starts == ["140", "io", "time", "140", "time", "140"]


@pytest.mark.parametrize(
    ("ending", "status", "kept"),
    [("commit", 0, True), ("rollback", 0, False), ("", 1, False), ("nonsense\ncommit", 2, False)],
)
def test_a_transaction_lasts_only_if_it_is_committed(demo, ending, status, kept):
    assert run(demo, stdin=f"begin\nadd edge Oslo Berlin 900\n{ending}\n").status == status
    with wgsdb.open(demo) as db:
        assert (db.path("Oslo", "Rome") is not None) == kept


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("commit", "there is no transaction"),
        ("begin\nbegin", "open already"),
        ("begin\nindex hubs", "cannot be part of a transaction"),
    ],
)
def test_transactions_are_not_misused(demo, script, message):
    outcome = run(demo, stdin=script)
    assert outcome.status == 1
    assert message in outcome.err


def test_a_rollback_leaves_no_new_file(tmp_path):
    assert run(tmp_path / "new.wgs", stdin="begin\nadd edge a b\nrollback\n").status == 0
    assert os.listdir(tmp_path) == []


def test_a_stale_index_is_noted_once(demo):
    script = "index hubs\nremove edge 0\ndistance Oslo Rome\ndistance Oslo Paris\n"
    assert run(demo, stdin=script).err.count("stale") == 1
    assert "hubs index on weight is stale" in run(demo, "distance", "Oslo", "Rome").err


@pytest.mark.parametrize(
    "line",
    [
        """path "New Town" 'the "Mill"' --high=3""",
        """match 'a[contains("x y")]//b' -k 2""",
        r'node New\ Town "say \"hi\"" "" C# item#7',
    ],
)
def test_words_are_split_as_a_posix_shell_splits_them(line):
    assert split(line) == shlex.split(line)


def test_windows_paths_and_comments():
    assert split(r"load C:\data\new.csv  # the rest") == ["load", r"C:\data\new.csv"]


@given(st.lists(st.text(st.sampled_from("a '\"\\#;~/\n.é"))))
def test_quoted_words_come_back_whole(words):
    line = " ".join(["node", *map(quote, words)])
    assert split(line) == ["node", *words]
    assert all(scan(line[:end]) for end in range(1, len(line)))
