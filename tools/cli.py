"""The `wgsdb` command."""

from __future__ import annotations

import sys
from importlib import import_module

import click

import wgsdb
from wgsdb.tools.command import Session
from wgsdb.tools.commands import COMMANDS


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = import_module(f"wgsdb.tools.commands.{COMMANDS[cmd_name]}")
        command: click.Command = getattr(module, cmd_name)
        return command


@click.group(cls=_Commands)
@click.argument("file")
@click.pass_context
def _wgsdb(context: click.Context, file: str) -> None:
    """Ask how the nodes of the weighted graph in FILE are connected."""
    context.obj = Session(file)


def main(arguments: list[str] | None = None) -> None:
    try:
        _wgsdb.main(arguments, "wgsdb")
    except wgsdb.Error as error:
        click.echo(f"error: {error}", err=True)
        sys.exit(1)
