"""Runs the benchmarks."""

import os
import pkgutil
import tempfile
from importlib import import_module
from pathlib import Path

import click

from wgsdb.tools import bench
from wgsdb.tools.bench._harness import Bench, NoData

NAMES = [m.name for m in pkgutil.iter_modules(bench.__path__) if not m.name.startswith("_")]


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(NAMES))
@click.option("--quick", is_flag=True, help="Small inputs: tries the benchmark, proves nothing.")
def main(names: tuple[str, ...], quick: bool) -> None:
    """Run the named benchmarks, or all. Real graphs are read from the folder in WGSDB_DATA."""
    for name in names or NAMES:
        click.echo(f"\n## {name}\n")
        with tempfile.TemporaryDirectory() as folder:
            harness = Bench(Path(folder), os.environ.get("WGSDB_DATA"), quick)
            try:
                import_module(f"{bench.__name__}.{name}").run(harness)
            except NoData:
                click.echo("the rest is skipped: set WGSDB_DATA to the folder of real graphs")


if __name__ == "__main__":
    main()
