"""Runs the trials."""

import tempfile
from pathlib import Path

import click

from wgsdb.tools.stress import flips as flipping
from wgsdb.tools.stress import kills as killing


@click.command()
@click.option("--kills", default=200, show_default=True, help="Writers to end with SIGKILL.")
@click.option("--interrupts", default=200, show_default=True, help="Writers to stop with Ctrl-C.")
@click.option("--flips", default=1000, show_default=True, help="Bits to flip, one at a time.")
@click.option("--steps", default=2000, show_default=True, help="Transactions of the model test.")
@click.option("--seed", default=0, show_default=True)
@click.option("--folder", type=click.Path(exists=True), help="Where to put the files.")
def main(
    kills: int, interrupts: int, flips: int, steps: int, seed: int, folder: str | None
) -> None:
    """Kill writers, flip bits, and compare random updates with NetworkX."""
    with tempfile.TemporaryDirectory(dir=folder) as name:
        scratch = Path(name)
        click.echo(f"kills: {killing.run(scratch, kills, seed)}")
        click.echo(f"interrupts: {killing.run(scratch, interrupts, seed, gently=True)}")
        click.echo(f"flips: {flipping.run(scratch, flips, seed)}")
        if steps:
            from wgsdb.tools.stress import model

            click.echo(f"model: {model.run(scratch, steps, seed)}")


if __name__ == "__main__":
    main()
