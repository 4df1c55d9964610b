"""The program on a real pseudo-terminal, seen through a terminal emulator."""

import os
import signal
import sys
import time

import pytest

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
    shell.press("\x03", "error: interrupted\nwgsdb>")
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
