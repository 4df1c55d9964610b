"""`generate`, `experiment` and `view`."""

from __future__ import annotations

import os
import shlex
import sys
from contextlib import ExitStack
from itertools import islice
from typing import Any

import click

import wgsdb
from wgsdb.tools.cli.command import command, plain_command
from wgsdb.tools.cli.flags import (
    direction,
    filters,
    names,
    node_list,
    options,
    timeout,
    top_k,
    weight,
)
from wgsdb.tools.cli.node_names import NODE
from wgsdb.tools.cli.output import terminal
from wgsdb.tools.cli.output.progress import progress_bar
from wgsdb.tools.cli.output.reply import Reply, print_reply
from wgsdb.tools.cli.output.text import table_lines
from wgsdb.tools.cli.session import Session

_MODELS = ["random", "power-law", "grid", "road", "collaboration", "taxonomy"]
_shape = options(
    click.option("--nodes", type=int, help="How many nodes to generate."),
    click.option("--weights", type=int, help="How many distinct weights."),
    click.option("--zipf", is_flag=True, help="Make light edges commoner, by Zipf's law."),
    click.option("--directed", is_flag=True, help="Make a directed graph."),
    click.option("--seed", type=int, help="The seed of every random choice [0]."),
)


@command("generate road --nodes 1000000 --weights 12", writes=True)
@click.argument("model", type=click.Choice(_MODELS))
@_shape
@click.option("--edges", type=int, help="How many edges, but for grid and road [4 a node].")
@click.option("--kinds", type=int, help="How many kinds of node: A, B, ...")
@click.option("--edge-kinds", type=int, help="How many kinds of edge: a, b, ...")
@click.option("--words", type=int, help="Give nodes text from a vocabulary of this size.")
@click.option("--costs", is_flag=True, help="Give nodes random costs.")
@click.option("--intervals", type=float, help="Add low, and high up to this share above it.")
def generate(db: wgsdb.Database, model: str, **flags: Any) -> Reply:
    """Fill a new database with a seeded synthetic graph."""
    from wgsdb.tools.generate import generate

    with progress_bar() as progress:
        generate(db, model, progress=progress, **flags)
    info = db.info()
    return Reply(info, f"generated {info['nodes']:,} nodes and {info['edges']:,} edges")


@command("view LHR --high 500 --io")
@click.argument("node", type=NODE)
@click.option("--backward", is_flag=True, help="List the arcs into it instead.")
@node_list("--exempt", "Nodes that pass --through and --avoid.")
@options(filters, weight, direction, timeout)
def view(db: wgsdb.Database, node: str, backward: bool, **flags: Any) -> Reply:
    """A node's arcs and their costs, as a search reads them."""
    with db.view(**flags) as graph:
        arcs = graph.arcs(graph.number(node), edge_ids=True, backward=backward)
        rows = [
            {"id": graph.id(head), "number": head, "cost": cost, "edge": edge}
            for head, cost, edge in arcs
        ]
    table = table_lines([{"id": row["id"], "cost": row["cost"]} for row in rows])
    return Reply(rows, islice(table, 1, None) if rows else "no arcs")


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) if "." in part else int(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"expected numbers joined by commas, got {text!r}") from None


def _sweep(text: str) -> tuple[str, list[float]]:
    name, _, values = text.partition("=")
    return name, _numbers(values)


def _methods(context: click.Context, flag: click.Parameter, values: tuple[str, ...]) -> Any:
    """Names joined by commas. A bare `OPTION=VALUE` belongs to the method before it."""
    methods: list[str] = []
    for text in names(context, flag, values) or ():
        if methods and "=" in text.partition(":")[0]:
            methods[-1] += f":{text}"
        else:
            methods.append(text)
    return methods or None


_FAMILIES = ["reach", "distance", "steiner", "keyword", "twig", "skyline"]
_queries = options(
    click.option("--queries", type=int, help="How many queries [20]."),
    top_k,
    click.option("--terminals", type=int, help="steiner, skyline: nodes to join [3, 2]."),
    click.option("--keywords", type=int, help="keyword: words a query [3]."),
    click.option("--holders", type=int, help="keyword: only words of at most this many nodes."),
    click.option("--streams", type=int, help="twig: links of a twig [4]."),
    click.option("--on", metavar="COLUMN", help="reach: the column of the ranges [weight]."),
    click.option(
        "--options", metavar="NAME=VALUE", multiple=True, help="A keyword for every query."
    ),
    click.option("--workload", metavar="FILE", help="Run these queries, in JSON Lines."),
    click.option("--save-workload", metavar="FILE", help="Write the queries as JSON Lines."),
)
_buffers = options(
    click.option("--buffers", type=_numbers, metavar="N,N", help="Buffer sizes in pages [16,256]."),
    click.option("--policy", metavar="NAME", help="The buffers': lru, fifo, clock or opt [lru]."),
    click.option("--warm", is_flag=True, help="Keep the buffers' pages from query to query."),
    click.option(
        "--memory/--no-memory", default=None, help="Measure working memory [yes; with --paper, no]."
    ),
    click.option("--cold", is_flag=True, help="Also run with the system's cache emptied."),
)
_limits = options(
    click.option("--timeout", type=float, metavar="SECONDS", help="The limit for each query [5]."),
    click.option("--budget", type=float, metavar="SECONDS", help="The limit for them all."),
    click.option("--give-up", type=int, metavar="N", help="Drop a method after N stops in a row."),
    click.option("--max-bytes", type=int, help="Skip an index larger than this [8 GiB]."),
)
_graph = options(
    click.option("--model", help="The kind of graph to generate if there is none [random]."),
    _shape,
    click.option("--density", type=float, help="Edges a node to generate [2]."),
    click.option("--graphs", type=int, help="Spread the queries over this many graphs [1]."),
)


@plain_command("experiment steiner --sweep terminals=3,5,7 --out report")
@click.argument("family", type=click.Choice(_FAMILIES))
@click.option(
    "--methods",
    multiple=True,
    callback=_methods,
    help="Run only these: NAME, NAME:OPTION=VALUE, or your own MODULE:FUNCTION.",
)
@_queries
@_buffers
@_limits
@click.option(
    "--sweep", type=_sweep, metavar="NAME=N,N", help="Repeat for each value of a setting."
)
@_graph
@click.option("--paper", is_flag=True, help="Reproduce the paper's experiments.")
@click.option(
    "--taxonomy", multiple=True, callback=names, help="With --paper: the edge kinds of STAR's."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run the queries on this Dask cluster.")
@click.option("--out", metavar="FOLDER", help="Write the data, plots and an HTML report here.")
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
    """Compare every method of a query family. With no FILE yet, on a generated graph.

    Without --queries, --methods, --timeout, --workload or --paper it keeps light: a budget of
    35 s, 1 s a query, and no index above 256 MiB.
    """
    from wgsdb.tools.experiments import Settings, reproduce, run
    from wgsdb.tools.experiments.methods import parse_options
    from wgsdb.tools.experiments.report import recorded_rows

    if paper and sweep:
        raise click.UsageError("--paper has its own sweep")
    db = session.database() if os.path.exists(session.file) else None
    if db is None or not db.info()["nodes"]:
        state = "does not exist" if db is None else "is empty"
        terminal.note(f"{session.file} {state}, so the experiment runs on a generated graph")
    given["options"] = parse_options(given["options"]) or None
    flags = {name: v for name, v in given.items() if v is not None and v is not False}
    if given["memory"] is not None:
        flags["memory"] = given["memory"]
    with ExitStack() as stack:
        settings = Settings(
            executor=stack.enter_context(_connect(scheduler)) if scheduler else None,
            progress=stack.enter_context(progress_bar()),
            announce=terminal.note,
            given=tuple(flags),
            command=_command_line(session.file),
            **flags,
        )
        table = reproduce(db, family, settings) if paper else run(db, family, settings, sweep)
    parts = [table, *table.further]
    rows = [row for part in parts for row in recorded_rows(part)]
    text = table.to_text(terminal.columns(sys.stdout))
    print_reply(Reply(rows if form == "csv" else table, text), form or "text", None)
    if out:
        _, report, *others = table.write(out)
        terminal.note(f"wrote {report}, and {len(others) + 1} files of data and plots beside it")
    if any(row["wrong"] for row in rows):
        raise wgsdb.Error("the methods contradict each other; see the column `wrong`")
    for method in flags.get("methods", ()):
        own = [row for row in table.queries if row["method"] == method]
        if own and all(row["status"] == "failed" for row in own):
            raise wgsdb.Error(f"{method} failed on every query: {own[0]['error']}")


def _command_line(file: str) -> str:
    """The running command, as it could be typed again."""
    context = click.get_current_context()
    words = ["wgsdb", file, "experiment", context.params["family"]]
    for flag in context.command.params:
        value = context.params.get(str(flag.name))
        if value is False:
            words += flag.secondary_opts
        if flag.name in ("family", "form") or value is None or value is False:
            continue
        if flag.name == "sweep":
            value = f"{value[0]}={','.join(map(str, value[1]))}"
        elif isinstance(value, list):
            value = ",".join(map(str, value))
        for one in value if isinstance(value, tuple) else [value]:
            words += [flag.opts[-1]] if one is True else [flag.opts[-1], str(one)]
    return shlex.join(words)


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client

        return Client(scheduler, set_as_default=False, timeout=10)
    except ImportError:
        raise wgsdb.Error("--scheduler needs Dask, which comes with the extra 'dask'") from None
    except (OSError, ValueError) as error:
        raise wgsdb.Error(f"cannot reach the Dask scheduler at {scheduler}: {error}") from error
