"""`generate` and `experiment`."""

from __future__ import annotations

import os
from contextlib import ExitStack
from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import Session, command, names, options, plain_command, top_k
from wgsdb.tools.cli.output.progress import progress_bar
from wgsdb.tools.cli.output.reply import Reply, print_reply

_shape = options(
    click.option("--nodes", type=int, help="How many nodes to generate."),
    click.option("--weights", type=int, help="How many distinct weights."),
    click.option("--seed", type=int, help="The seed of every random choice [0]."),
)


@command("generate road --nodes 1000000 --weights 12", writes=True)
@click.argument("model", type=click.Choice(["random", "power-law", "grid", "road"]))
@_shape
@click.option("--edges", type=int, help="random, power-law: how many edges [4 a node].")
@click.option("--kinds", type=int, help="How many kinds of node: A, B, ...")
@click.option("--edge-kinds", type=int, help="How many kinds of edge: a, b, ...")
@click.option("--words", type=int, help="Give nodes text from a vocabulary of this size.")
@click.option("--costs", is_flag=True, help="Give nodes random costs.")
@click.option("--intervals", type=float, help="Add low, and high up to this share above it.")
@click.option("--directed", is_flag=True, help="Make a directed graph.")
def generate(db: wgsdb.Database, model: str, **flags: Any) -> Reply:
    """Fill a new database with a seeded synthetic graph."""
    from wgsdb.tools.generate import generate

    with progress_bar() as progress:
        generate(db, model, progress=progress, **flags)
    info = db.info()
    return Reply(info, f"generated {info['nodes']:,} nodes and {info['edges']:,} edges")


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) if "." in part else int(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"expected numbers joined by commas, got {text!r}") from None


def _sweep(text: str) -> tuple[str, list[float]]:
    name, _, values = text.partition("=")
    return name, _numbers(values)


@plain_command("experiment steiner --sweep terminals=3,5,7 --out report")
@click.argument("family", type=click.Choice(["reach", "steiner", "keyword", "twig", "skyline"]))
@click.option("--queries", type=int, help="How many queries [20].")
@click.option("--methods", multiple=True, callback=names, help="Run only these methods.")
@top_k
@click.option("--terminals", type=int, help="steiner, skyline: nodes to join [3, 2].")
@click.option("--keywords", type=int, help="keyword: words a query [3].")
@click.option("--on", metavar="COLUMN", help="reach: the column of the ranges [weight].")
@click.option("--buffers", type=_numbers, metavar="N,N", help="LRU sizes in pages [16,256].")
@click.option("--cold", is_flag=True, help="Also run each query with the system's cache emptied.")
@click.option("--timeout", type=float, metavar="SECONDS", help="The limit for each query [5].")
@click.option("--max-bytes", type=int, help="Skip an index larger than this [8 GiB].")
@click.option(
    "--sweep", type=_sweep, metavar="NAME=N,N", help="Repeat for each value of a setting."
)
@click.option("--model", help="The kind of graph to generate if there is none [random].")
@_shape
@click.option("--density", type=float, help="Edges a node to generate [2].")
@click.option("--paper", is_flag=True, help="Reproduce the paper's experiment.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the queries on this Dask cluster.")
@click.option("--out", metavar="FOLDER", help="Write a CSV file and an HTML report here.")
@click.option("--json", "form", flag_value="json", help="Print one JSON object.")
@click.option("--csv", "form", flag_value="csv", help="Print CSV.")
def experiment(
    session: Session,
    family: str,
    paper: bool,
    sweep: tuple[str, list[float]] | None,
    scheduler: str | None,
    out: str | None,
    form: str | None,
    **given: Any,
) -> None:
    """Compare every method of a query family. With no FILE yet, on a generated graph."""
    from wgsdb.tools.experiments import Settings, reproduce, run

    if paper and sweep:
        raise click.UsageError("--paper has its own sweep")
    db = session.database() if os.path.exists(session.file) else None
    flags = {name: value for name, value in given.items() if value is not None}
    with ExitStack() as stack:
        client = stack.enter_context(_connect(scheduler)) if scheduler else None
        settings = Settings(executor=client, progress=stack.enter_context(progress_bar()), **flags)
        table = reproduce(db, family, settings) if paper else run(db, family, settings, sweep)
    written = table.write(out) if out else []
    text = "\n".join([str(table), *(f"wrote {path}" for path in written)])
    print_reply(Reply(table.rows if form == "csv" else table, text), form or "text", None)
    if any(row["wrong"] for row in table.rows):
        raise wgsdb.Error("the methods contradict each other; see the column `wrong`")


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client

        return Client(scheduler, set_as_default=False, timeout=10)
    except ImportError:
        raise wgsdb.Error("--scheduler needs Dask, which comes with the extra 'dask'") from None
    except (OSError, ValueError) as error:
        raise wgsdb.Error(f"cannot reach the Dask scheduler at {scheduler}: {error}") from error
