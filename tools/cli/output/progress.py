"""A progress bar on standard error, when that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import wgsdb


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None] | None]:
    """Gives what to pass as `progress=`. Each new stage of the job starts the bar again."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TextColumn("{task.fields[count]}"),
        TimeElapsedColumn(),
    )
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task, stage = bar.add_task("working", total=None, count=""), ""

        def report(what: str, done: int, total: int | None) -> None:
            nonlocal task, stage
            if what != stage:
                bar.remove_task(task)
                task = bar.add_task(wgsdb.display.printable(what), total=total, count="")
                stage = what
            bar.update(task, completed=done, total=total, count="" if total else f"{done:,}")

        yield report
