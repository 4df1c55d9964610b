"""The program on a real pseudo-terminal, seen through a terminal emulator."""

import os
import signal
import sys
import time

import pytest

from support.shell import run
from wgsdb.tools.cli.output import window

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")


class Terminal:
    def __init__(self, *words, columns=100, **variables):
        import pexpect
        import pyte

        env = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
        env |= {"TERM": "xterm", "PYTHONUTF8": "1", "PROMPT_TOOLKIT_NO_CPR": "1"} | variables
        arguments = ["-m", "wgsdb", *map(str, words)]
        self.child = pexpect.spawn(
            sys.executable,
            arguments,
            env=env,
            dimensions=(60, columns),
            # Tests that run in a shell's background would pass on that Ctrl-C is ignored.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.screen = pyte.Screen(columns, 60)
        self.raw, self._stream = b"", pyte.ByteStream(self.screen)

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display).rstrip()

    def read(self):
        """Take in what was printed. Returns whether the program may print more."""
        import pexpect

        try:
            data = self.child.read_nonblocking(65536, timeout=0.05)
        except (pexpect.TIMEOUT, pexpect.EOF) as error:
            return isinstance(error, pexpect.TIMEOUT)
        self.raw += data
        self._stream.feed(data)
        return True

    def press(self, keys, until):
        """Type, and wait for the screen to end in `until`."""
        self.child.send(keys)
        deadline = time.monotonic() + 40
        while not self.text.endswith(until):
            assert self.read() and time.monotonic() < deadline, self.text

    def wait_for_the_command(self):
        """Wait until the prompt has let go of the terminal, so that Ctrl-C is a signal."""
        import termios

        deadline = time.monotonic() + 40
        while not termios.tcgetattr(self.child.child_fd)[3] & termios.ISIG:
            assert self.read() and time.monotonic() < deadline, self.text
        time.sleep(1)

    def finish(self):
        deadline = time.monotonic() + 60
        while self.read():
            assert time.monotonic() < deadline, self.text
        self.child.close()
        return self.child.exitstatus


def test_a_session_at_the_prompt(demo, tmp_path):
    history = str(tmp_path / "history")
    shell = Terminal(demo, WGSDB_HISTORY=history)
    shell.press("", "wgsdb>")
    shell.press("bottl\t", "wgsdb> bottleneck")
    shell.press("Lond\t", "wgsdb> bottleneck London")
    shell.press(" Paris\r", "\n120\nwgsdb>")
    shell.press("node Atlantis\r", "error: no node 'Atlantis'\nwgsdb>")
    shell.press("half a thought\x03", "thought\nwgsdb>")
    shell.press("begin\r", "wgsdb*>")
    shell.press("rollback\r", "rollback\nwgsdb>")
    shell.press("connect London Rome Berlin Barcelona -k 100000000 --method exact\r", "exact")
    shell.wait_for_the_command()
    shell.press("\x03", "\nerror: interrupted\nwgsdb>")
    shell.press("distance Rome Florence\r", "\n95\nwgsdb>")
    shell.child.send("\x04")
    assert shell.finish() == 0

    shell = Terminal(demo, WGSDB_HISTORY=history)
    shell.press("", "wgsdb>")
    shell.press("\x12ck Lond", "bottleneck London Paris")
    shell.press("\r\r", "\n120\nwgsdb>")
    shell.child.send("exit\r")
    assert shell.finish() == 0


def test_colour_unless_it_is_turned_off(demo):
    coloured = Terminal(demo, "path", "London", "Paris")
    plain = Terminal(demo, "path", "London", "Paris", NO_COLOR="1")
    assert coloured.finish() == plain.finish() == 0
    assert coloured.text == plain.text
    assert b"\x1b[" in coloured.raw
    assert b"\x1b" not in plain.raw


def test_a_narrow_window_shortens_text_and_keeps_ids(make_db):
    db = make_db("first,second,7", [("second", {"text": "many words " * 20})])
    narrow = Terminal(db.file, "path", "first", "second", columns=40)
    assert narrow.finish() == 0
    assert narrow.text.splitlines()[2:] == ["7 ─ second  many words many words many…"]


def test_a_long_job_shows_a_bar_and_takes_it_away(demo):
    job = Terminal(demo, "index", "hubs")
    assert job.finish() == 0
    assert "━".encode() in job.raw
    assert job.text.startswith("built the hubs index")


@pytest.fixture
def chain(make_db):
    return make_db([(n, n + 1) for n in range(300)]).file


def test_a_long_list_ends_in_a_count_and_a_pipe_gets_it_all(chain):
    cut, asked = Terminal(chain, "component", 0), Terminal(chain, "edges", "--limit", 250)
    assert cut.finish() == asked.finish() == 0
    assert ", 99," in cut.text and "100" not in cut.text
    assert cut.text.endswith("...\n… and 201 more nodes: give --limit N, or --csv for all")
    assert asked.text.splitlines()[-1].split() == ["249", "249", "250", "1"]
    assert run(chain, "component", 0).out.endswith("299, 300\n")


def test_a_long_answer_is_cut_and_more_goes_on(chain):
    once = Terminal(chain, "path", 0, 300)
    assert once.finish() == 0
    assert once.text.endswith("─ 98\n… and 202 more lines: add `| less` or `> FILE` for all")
    assert run(chain, "path", 0, 300).out.count("\n") == 302

    shell = Terminal(chain, WGSDB_HISTORY="")
    shell.press("", "wgsdb>")
    shell.press("paths 0 300\r", "─ 98\n… and 202 more lines: `more` goes on\nwgsdb>")
    shell.press("more 2\r", "─ 99\n ─ 100\n… and 200 more lines: `more` goes on\nwgsdb>")
    shell.press("more 500\r", "─ 300\nwgsdb>")
    shell.press("more\r", "no more answers\nwgsdb>")
    shell.press("nodes\r", "for all\nwgsdb>")
    shell.press("more\r", "no ranked query to go on with\nwgsdb>")
    shell.child.send("\x04")
    assert shell.finish() == 0


def test_a_cut_keeps_the_closing_remarks():
    lines = [[("", str(n))] for n in range(20)]
    shown, rest = window.cut([*lines, [("faint", "not proven")]], 5, "go on")
    assert shown[5:] == [[("faint", "… and 15 more lines: go on")], [("faint", "not proven")]]
    assert rest == lines[5:]


def test_a_table_fits_the_window_and_names_what_it_leaves_out(make_db):
    node = ("a-long-id-stays-whole", {"text": "many words " * 9, "city": "Reykjavík", "zone": 1})
    narrow = Terminal(make_db([], [node]).file, "nodes", columns=45)
    assert narrow.finish() == 0
    assert narrow.text.splitlines() == [
        "id                     text              cost",
        "a-long-id-stays-whole  many words many…     1",
        "no room for city, zone: --csv has all columns",
    ]


def test_an_experiment_fits_the_window_and_loses_no_column(demo):
    words = demo, "experiment", "distance", "--queries", "2", "--methods", "dijkstra"
    narrow = Terminal(*words, columns=40)
    assert narrow.finish() == 0
    assert max(map(len, narrow.raw.decode().partition("Reads a query")[2].splitlines())) <= 40
    headers = [line for line in run(*words).out.splitlines() if line.startswith("method ")]
    assert max(map(len, headers)) > 40
    assert set(" ".join(headers).split()) <= set(narrow.text.split())


def test_rows_are_stacked_rather_than_lose_an_end_or_a_distance(make_db):
    a, b = ("https://example.org/a/long/name#" + end for end in "ab")
    file = make_db([(a, b, 2.5, {"kind": "knows"}), (b, "c", 1)]).file
    edges, far = Terminal(file, "edges", columns=60), Terminal(file, "distances", a, columns=42)
    assert edges.finish() == far.finish() == 0
    assert edges.text.splitlines() == [
        *("id      0", f"source  {a}", f"target  {b}", "weight  2.5", "kind    knows", ""),
        *("id      1", f"source  {b}", "target  c", "weight  1"),
    ]
    assert far.text.splitlines()[-2:] == ["id        c", "distance  3.5"]


@pytest.mark.parametrize(
    ("words", "count"), [("component a", 1), ("components", 2), ("neighbors a", 1)]
)
def test_an_id_in_a_list_cannot_start_a_line(make_db, words, count):
    out = run(make_db([("a", "b\n9 nodes: c")]).file, *words.split()).out
    assert "b\\n9 nodes: c" in out and out.count("\n") == count


def test_a_distance_is_rounded_at_a_terminal(make_db):
    shown = Terminal(make_db([("a", "b", 1 / 3)]).file, "distance", "a", "b")
    assert (shown.finish(), shown.text) == (0, "0.333333")
