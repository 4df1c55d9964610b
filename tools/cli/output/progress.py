"""A progress bar on standard error, when that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

import click

import wgsdb

_ERASE_LINE, _SHOW_CURSOR = "\r\x1b[K", "\x1b[?25h"


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None] | None]:
    """Gives what to pass as `progress=`. Each new stage of the job starts the bar again."""
    if not sys.stderr.isatty():
        yield None
        return
    stage: tuple[str, int | None] | None = None
    bar: Any = None

    def report(what: str, done: int, total: int | None) -> None:
        nonlocal bar, stage
        if (what, total) != stage:
            sys.stderr.write(_ERASE_LINE)
            stage, label = (what, total), wgsdb.display.shorten(wgsdb.display.printable(what), 30)
            # With no total it counts, and a block moves to and fro.
            bar = click.progressbar(
                None if total else count(),
                length=total or None,
                label=label,
                show_pos=not total,
                file=sys.stderr,
                width=20,
                fill_char="━",
                empty_char=" ",
            )
        bar.update(done - bar.pos)

    try:
        yield report
    finally:
        sys.stderr.write(f"{_ERASE_LINE}{_SHOW_CURSOR}")
        sys.stderr.flush()
