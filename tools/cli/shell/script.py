"""Running commands line by line."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from wgsdb.tools.cli.dispatch import FAILED, WRONG_USAGE, execute
from wgsdb.tools.cli.output import terminal
from wgsdb.tools.cli.session import Session
from wgsdb.tools.cli.shell.quoting import split


def run_line(session: Session, line: str, where: str = "") -> int:
    try:
        words = split(line)
    except ValueError as error:
        terminal.error(f"{where}{error}")
        return WRONG_USAGE
    return execute(session, words, where) if words else 0


def run_script(session: Session, lines: Iterable[str]) -> int:
    """Run commands until the first error, whose status is returned."""
    try:
        for number, line in _commands(lines):
            status = run_line(session, line, f"line {number}: ")
            if status or session.ended:
                return status
    except UnicodeDecodeError as error:
        terminal.error(f"the script is not {error.encoding} text")
        return FAILED
    return 0


def _commands(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Each command and the number of its first line. A space and a backslash continue one."""
    first, pending = 1, ""
    for number, line in enumerate(lines, 1):
        line = line.rstrip("\r\n").removeprefix("\ufeff")
        if line.endswith(" \\") and not line.lstrip().startswith("#"):
            pending += line[:-1]
        else:
            yield first, pending + line
            first, pending = number + 1, ""
    yield first, pending
