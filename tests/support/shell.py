"""Running the `wgsdb` command inside the test's process."""

import contextlib
import io
import json
from typing import NamedTuple
from unittest import mock

from wgsdb.tools.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def run(*words, stdin="", merged=False):
    """With `merged`, `out` has both streams, as a terminal shows them."""
    out, err, status = io.StringIO(), io.StringIO(), 0
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(out if merged else err),
        mock.patch("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin.encode()), encoding="utf-8")),
    ):
        try:
            main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code or 0
    return Outcome(status, out.getvalue(), err.getvalue())


def ask(*words):
    """The object that a command prints under `--json`."""
    outcome = run(*words, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)
